import type { Explanation } from "@/server/core/matching/types";
import { Refusal } from "@/server/core/refusal";
import type { TicketRow } from "@/server/features/lifecycle/rows";
import type { Cluster } from "@/server/platform/cluster";
import { MatcherThread } from "./matcher-thread";
import { readPool } from "./pool-rows";
import { type PassReport, QueueRunner, type RunnerDeps } from "./queue-runner";

const TICKETS_CHANGED = "tickets.changed";

type ChangedTickets = [queueId: string, ticketIds: string[]][];

/** Competes for every queue, and matches those that this node owns. */
export class Matchmaking {
  private readonly thread = new MatcherThread();
  private readonly runners = new Map<string, QueueRunner>();
  private readonly claims = new Map<string, () => void>();
  private readonly stopping = new Set<Promise<void>>();
  private readonly passWatchers: ((report: PassReport) => void)[] = [];
  private running = false;

  constructor(private readonly deps: Omit<RunnerDeps, "thread" | "onPass"> & { cluster: Cluster }) {
    const { lifecycle, cluster, catalog } = deps;
    lifecycle.listen({ afterCommit: ({ work }) => this.announce(work.tickets.changed("revision")) });
    cluster.subscribe<ChangedTickets>(TICKETS_CHANGED, (changes) => {
      for (const [queueId, ticketIds] of changes) this.runners.get(queueId)?.noteChanged(ticketIds);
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
    await Promise.all(this.stopping);
    await this.thread.close();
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

  async explain(ticket: TicketRow): Promise<Explanation> {
    const { catalog, database, clock } = this.deps;
    const queue = catalog.get(ticket.queueId);
    const now = clock.now();
    const rules = { id: queue.id, version: queue.version, config: queue.config };
    const rows = await readPool(database.pool, queue, now, null);
    const explanation = await this.thread.run("explain", { rules, rows, ticketId: ticket.id, nowMs: now.getTime() });
    if (explanation) return queue.config.paused ? { ...explanation, message: "The queue is paused." } : explanation;
    const why = ticket.graceEndsAt ? "one of its players is offline" : "it no longer waits";
    throw new Refusal("conflict", `The ticket is not being matched: ${why}.`);
  }

  private announce(tickets: readonly TicketRow[]): void {
    const byQueue = new Map<string, string[]>();
    for (const { id, queueId, status } of tickets) {
      // These left the pool when the matcher offered them.
      if (status === "proposed" || status === "matched") continue;
      if (!byQueue.get(queueId)?.push(id)) byQueue.set(queueId, [id]);
    }
    if (byQueue.size > 0) this.deps.cluster.publish(TICKETS_CHANGED, [...byQueue] satisfies ChangedTickets);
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
    this.runners.set(queueId, new QueueRunner(queueId, { ...this.deps, thread: this.thread, onPass }));
  }

  private stopRunner(queueId: string): void {
    const stopped = this.runners.get(queueId)?.stop();
    this.runners.delete(queueId);
    if (!stopped) return;
    this.stopping.add(stopped);
    void stopped.then(() => this.stopping.delete(stopped));
  }
}
