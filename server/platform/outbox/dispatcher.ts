import { setTimeout as pause } from "node:timers/promises";
import type { Cluster } from "@/server/platform/cluster";
import { isDatabaseAway, logFailure } from "@/server/platform/database";
import { FailingRows } from "@/server/platform/failing-rows";
import type { Log } from "@/server/platform/log";
import { Loop } from "@/server/platform/loop";
import { Sender } from "./sender";

/** Rows are normally found by `wake`. The poll is for retries, and for a wake that was lost between nodes. */
const POLL_MS = 1000;
const PAUSE_AFTER_FAILURE_MS = 1000;
/** How long a shutdown waits for replies. */
const DRAIN_MS = 5000;

/** A table of calls that are yet to be made. */
export interface Outbox<Row> {
  /** The job's name in the cluster. */
  name: string;
  /** Rows of one lane that are worked on at once. A lane that is full holds up no other. */
  laneWidth: number;
  laneOf(row: Row): string;
  /** The rows that are due, at most `laneWidth` a lane. */
  due(exceptIds: string[]): Promise<Row[]>;
  /** Must leave the row no longer due, or changed. If it is cut short, it is run again. */
  work(row: Row): Promise<void>;
  /** Runs before any row is worked on, whenever this node takes over or the database has been away. */
  resume?(): Promise<void>;
}

/** Works off an outbox on the one node that owns it. */
export class Dispatcher<Row extends { id: string }> {
  readonly sender = new Sender();
  /** The lane of each row that is being worked on. */
  private readonly busy = new Map<string, string>();
  private readonly tasks = new Set<Promise<void>>();
  private readonly failing: FailingRows;
  private loop: Loop | null = null;
  private stopCompeting: (() => void) | null = null;
  private lastTurn: Promise<unknown> = Promise.resolve();
  private interrupted = true;
  private woken = false;

  constructor(
    private readonly outbox: Outbox<Row>,
    private readonly deps: { cluster: Cluster; log: Log },
  ) {
    this.failing = new FailingRows(`make the ${outbox.name} call`, deps);
    deps.cluster.subscribe(`${outbox.name}.due`, () => this.look());
  }

  start(): void {
    const { cluster, log } = this.deps;
    const { name } = this.outbox;
    this.stopCompeting = cluster.compete(name, {
      onGain: () => {
        this.interrupted = true;
        this.loop = new Loop({ name, everyMs: POLL_MS, log }, () => this.poll());
      },
      onLose: () => void this.stopLoop(),
    });
  }

  /** Keeps the job until its calls have ended, so that the next owner does not repeat them. */
  async stop(): Promise<void> {
    await this.stopLoop();
    const cutOff = setTimeout(() => this.sender.close(), DRAIN_MS);
    while (this.tasks.size > 0) await Promise.all(this.tasks);
    clearTimeout(cutOff);
    this.sender.close();
    this.stopCompeting?.();
    await this.stopLoop();
  }

  /** Tells the owner, on whichever node, that a row has become due. */
  wake(): void {
    this.deps.cluster.publish(`${this.outbox.name}.due`, null);
  }

  /** For a retry that should not wait for the next poll. */
  wakeIn(delayMs: number): void {
    // A timer may fire a millisecond early.
    setTimeout(() => this.wake(), delayMs + 2).unref();
  }

  /** Resolves, once what is due has been begun, to whether this node is the owner. */
  async catchUp(): Promise<boolean> {
    const { loop } = this;
    await loop?.runNow();
    return loop !== null;
  }

  /** Runs a task that no lane waits for. A shutdown does. */
  detach(task: Promise<void>): void {
    const tracked = task
      .catch((error: unknown) => this.report(error))
      .finally(() => {
        this.tasks.delete(tracked);
        this.look();
      });
    this.tasks.add(tracked);
  }

  /** Stores a reply even if the database is away for a while, since the reply exists nowhere else. */
  async storeDespiteOutage<T>(store: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await store();
      } catch (error) {
        if (!isDatabaseAway(error) || this.sender.closed) throw error;
        await pause(PAUSE_AFTER_FAILURE_MS);
      }
    }
  }

  private look(): void {
    if (this.woken || !this.loop) return;
    this.woken = true;
    void this.loop.runNow();
  }

  private async poll(): Promise<void> {
    this.woken = false;
    const resuming = this.interrupted;
    this.interrupted = true;
    if (resuming) await this.outbox.resume?.();
    const rows = await this.outbox.due([...this.busy.keys(), ...this.failing.resting()]);
    this.interrupted = false;

    const load = new Map<string, number>();
    const enter = (lane: string): unknown => load.set(lane, (load.get(lane) ?? 0) + 1);
    this.busy.forEach(enter);
    for (const row of rows) {
      const lane = this.outbox.laneOf(row);
      if (!this.loop || this.busy.has(row.id) || (load.get(lane) ?? 0) >= this.outbox.laneWidth) continue;
      enter(lane);
      this.busy.set(row.id, lane);
      this.detach(this.work(row));
    }
  }

  private async work(row: Row): Promise<void> {
    try {
      await this.failing.attempt(row.id, () => this.outbox.work(row));
    } catch (error) {
      this.report(error);
      // The row is still due, and would otherwise be tried again at once.
      await pause(PAUSE_AFTER_FAILURE_MS);
    } finally {
      this.busy.delete(row.id);
    }
  }

  private report(error: unknown): void {
    logFailure(this.deps.log, error, "An outbox task", { job: this.outbox.name });
  }

  private stopLoop(): Promise<unknown> {
    this.lastTurn = this.loop?.stop() ?? this.lastTurn;
    this.loop = null;
    return this.lastTurn;
  }
}
