import type { Explanation } from "@/server/core/matching/types";
import { Refusal } from "@/server/core/refusal";
import type { TicketRow } from "@/server/features/play/store/rows";
import type { Batch, Listener } from "@/server/features/play/store/store";
import { JobOverran, PoolLost } from "./matcher-thread";
import { MatcherThreads } from "./matcher-threads";
import type { JobInput, JobName } from "./matcher.worker";
import { describeOverrun, isBackingOff, nextOverrun } from "./overruns";
import { readArrivals, readPool } from "./pool-rows";
import { type PassReport, QueueRunner, type RunnerDeps } from "./queue-runner";

const TICKETS_CHANGED = "tickets.changed";

/** A move to another thread is rare, so an explanation that meets this many in a row gives up. */
const EXPLAIN_ATTEMPTS = 3;

type Change = [queueId: string, ticketIds: string[], joinedIds?: string[]];

/** Competes for every queue, and matches those that this node owns. */
export class Matcher {
  readonly listener: Listener = { afterCommit: (batch) => this.announce(batch) };
  private readonly threads = new MatcherThreads();
  private readonly runners = new Map<string, QueueRunner>();
  private readonly claims = new Map<string, () => void>();
  private readonly stopping = new Set<Promise<void>>();
  private readonly passWatchers: ((report: PassReport) => void)[] = [];
  private readonly overrunWatchers: ((queueId: string, job: JobName) => void)[] = [];
  private running = false;

  constructor(private readonly deps: Omit<RunnerDeps, "threads" | "onPass" | "onOverrun">) {
    const { cluster, catalog } = deps;
    cluster.subscribe<Change[]>(TICKETS_CHANGED, (changes) => {
      for (const [queueId, ticketIds, joinedIds] of changes)
        this.runners.get(queueId)?.noteChanged(ticketIds, joinedIds);
    });
    cluster.onResync(() => this.catchUp());
    catalog.watch(() => this.compete());
  }

  start(): void {
    this.running = true;
    this.compete();
  }

  async stop(): Promise<void> {
    this.running = false;
    this.compete();
    await Promise.all([...this.stopping, this.threads.close()]);
  }

  /** Resolves once each queue of this node has had a pass over everything committed so far. */
  async catchUp(): Promise<void> {
    await Promise.all([...this.runners.values()].map((runner) => runner.catchUp()));
  }

  owns(queueId: string): boolean {
    return this.runners.has(queueId);
  }

  poolSize(queueId: string): number {
    return this.runners.get(queueId)?.size ?? 0;
  }

  onPass(watcher: (report: PassReport) => void): void {
    this.passWatchers.push(watcher);
  }

  onOverrun(watcher: (queueId: string, job: JobName) => void): void {
    this.overrunWatchers.push(watcher);
  }

  async explain(ticket: TicketRow): Promise<Explanation> {
    const { catalog, database, clock } = this.deps;
    const queue = catalog.get(ticket.queueId);
    const now = clock.now();
    if (isBackingOff(queue, now)) throw new Refusal("unavailable", describeOverrun(queue, now));
    const rules = { id: queue.id, version: queue.version, config: queue.config };
    const rows = await readPool(database.pool, queue, now, null);
    const arrivals = await readArrivals(database.pool, queue, null);
    const explanation = await this.runExplanation({ rules, rows, arrivals, ticketId: ticket.id, nowMs: now.getTime() });
    if (explanation) return queue.config.paused ? { ...explanation, message: "The queue is paused." } : explanation;
    const why = ticket.graceEndsAt ? "one of its players is offline" : "it no longer waits";
    throw new Refusal("conflict", `The ticket is not being matched: ${why}.`);
  }

  private async runExplanation(input: JobInput<"explain">): Promise<Explanation | null> {
    const { catalog, clock } = this.deps;
    const queueId = input.rules.id;
    for (let attempt = 0; attempt < EXPLAIN_ATTEMPTS; attempt++) {
      try {
        return await this.threads.run(queueId, "explain", input);
      } catch (error) {
        if (error instanceof JobOverran) await this.backOff(queueId, error.job);
        else if (!(error instanceof PoolLost)) throw error;
      }
      const [queue, now] = [catalog.get(queueId), clock.now()];
      if (isBackingOff(queue, now)) throw new Refusal("unavailable", describeOverrun(queue, now));
    }
    throw new Refusal("unavailable", "The matcher is busy. Try again in a moment.");
  }

  /** The overrun goes in the queue's row, so that every node shows it and a new owner keeps to it. */
  private async backOff(queueId: string, job: JobName): Promise<void> {
    const { catalog, queues, clock, log } = this.deps;
    const overrun = nextOverrun(catalog.get(queueId), job, clock.now().getTime());
    const backOffSeconds = (overrun.retryAtMs - overrun.atMs) / 1000;
    log.error(
      { queue: queueId, job, inARow: overrun.count, backOffSeconds },
      "A job of the matcher overran and was stopped; its queue backs off",
    );
    for (const watcher of this.overrunWatchers) watcher(queueId, job);
    await queues.setOverrun(queueId, overrun);
  }

  private announce({ work, events }: Batch): void {
    const joined = new Set(events.flatMap((event) => (event.type === "ticket.created" ? event.ticket.id : [])));
    const byQueue = new Map<string, Required<Change>>();
    for (const { id, queueId, status } of work.tickets.changed("revision")) {
      // These left the pool when the matcher offered them.
      if (status === "proposed" || status === "matched") continue;
      if (!byQueue.has(queueId)) byQueue.set(queueId, [queueId, [], []]);
      const [, ticketIds, joinedIds] = byQueue.get(queueId) as Required<Change>;
      ticketIds.push(id);
      if (joined.has(id)) joinedIds.push(id);
    }
    if (byQueue.size > 0) this.deps.cluster.publish(TICKETS_CHANGED, [...byQueue.values()] satisfies Change[]);
  }

  private compete(): void {
    for (const { id, status } of this.deps.catalog.all()) {
      const wanted = this.running && status !== "archived";
      if (wanted && !this.claims.has(id)) {
        const handlers = { onGain: () => this.startRunner(id), onLose: () => this.stopRunner(id) };
        this.claims.set(id, this.deps.cluster.compete(`queue:${id}`, handlers));
      } else if (!wanted) {
        this.claims.get(id)?.();
        this.claims.delete(id);
      }
    }
  }

  private startRunner(queueId: string): void {
    const onPass = (report: PassReport): void => this.passWatchers.forEach((watcher) => watcher(report));
    const onOverrun = (job: JobName): Promise<void> => this.backOff(queueId, job);
    this.runners.set(queueId, new QueueRunner(queueId, { ...this.deps, threads: this.threads, onPass, onOverrun }));
  }

  private stopRunner(queueId: string): void {
    const stopped = this.runners.get(queueId)?.stop();
    this.runners.delete(queueId);
    if (!stopped) return;
    this.stopping.add(stopped);
    void stopped.then(() => this.stopping.delete(stopped));
  }
}
