import { LIMITS } from "@/client/limits";
import { PASS_INTERVAL_MS } from "@/server/core/simulation/pass-interval";
import { JobOverran, MatcherThread, PoolLost } from "./matcher-thread";
import type { JobInput, JobName, JobOutput } from "./matcher.worker";

/** A job that takes longer makes the queues behind it miss a pass. */
const SLOW_MS = PASS_INTERVAL_MS;
/** A queue returns to the shared thread after this long without a slow job. It is more than the longest back-off. */
const RETURN_AFTER_MS = 5 * 60_000;

interface Placement {
  thread: MatcherThread;
  returns: NodeJS.Timeout;
}

/**
 * Keeps one queue from holding up another, without a thread for each.
 *
 * All queues share one thread. When a slow job keeps another queue waiting, the slow queue keeps that thread and its
 * job runs on; the others move to a new one, and load their pools again. Only a few threads are set apart like this.
 * Further slow queues share them.
 */
export class MatcherThreads {
  private shared = this.create();
  private readonly slowQueues = new Map<string, Placement>();
  private closed = false;

  /** Rejects with `PoolLost` when the queue has moved, and with `JobOverran` when the job had to be stopped. */
  async run<Job extends JobName>(queueId: string, job: Job, input: JobInput<Job>): Promise<JobOutput<Job>> {
    if (this.closed) throw new PoolLost(queueId);
    const thread = this.slowQueues.get(queueId)?.thread ?? this.shared;
    try {
      return (await thread.run({ queueId, job, input })) as JobOutput<Job>;
    } catch (error) {
      if (error instanceof JobOverran && !this.slowQueues.has(queueId)) this.place(queueId, this.threadForSlowQueue());
      throw error;
    }
  }

  /** Does not wait for a job under way. */
  async close(): Promise<void> {
    this.closed = true;
    for (const { returns } of this.slowQueues.values()) clearTimeout(returns);
    await Promise.all([this.shared, ...this.threadsApart()].map((thread) => thread.end()));
  }

  private create(): MatcherThread {
    const thread: MatcherThread = new MatcherThread(({ queueId, workedMs, holdsUpOthers }) => {
      if (workedMs < SLOW_MS) return;
      this.slowQueues.get(queueId)?.returns.refresh();
      if (thread === this.shared && holdsUpOthers) this.setApart(queueId);
    });
    return thread;
  }

  private setApart(queueId: string): void {
    const held = this.shared;
    if (this.threadsApart().length >= LIMITS.threadsForSlowQueues) {
      this.place(queueId, this.threadForSlowQueue());
      return void held.end();
    }
    this.shared = this.create();
    this.place(queueId, held);
    held.turnAwayWaiting();
    this.run(queueId, "dropOthers", null).catch(() => {});
  }

  /** A new one while there is room, else the one with the fewest queues. */
  private threadForSlowQueue(): MatcherThread {
    const threads = this.threadsApart();
    if (threads.length < LIMITS.threadsForSlowQueues) return this.create();
    return threads.reduce((best, thread) => (this.queuesOn(thread) < this.queuesOn(best) ? thread : best));
  }

  private place(queueId: string, thread: MatcherThread): void {
    const returns = setTimeout(() => {
      this.slowQueues.delete(queueId);
      if (this.queuesOn(thread) === 0) void thread.end();
      else thread.run({ queueId, job: "drop", input: null }).catch(() => {});
    }, RETURN_AFTER_MS).unref();
    this.slowQueues.set(queueId, { thread, returns });
  }

  private threadsApart(): MatcherThread[] {
    return [...new Set(Array.from(this.slowQueues.values(), ({ thread }) => thread))];
  }

  private queuesOn(thread: MatcherThread): number {
    return [...this.slowQueues.values()].filter((placement) => placement.thread === thread).length;
  }
}
