import type { Worker } from "node:worker_threads";
import { LIMITS } from "@/client/limits";
import { startWorker } from "@/server/platform/workers";
import type { JobName, MatcherAnswer, MatcherRequest } from "./matcher.worker";
import { LOOK_EVERY_MS, readTimes, workedMs } from "./work-timer";

/** The thread does not hold the queue's pool, through no fault of that queue. Loading the whole pool cures it. */
export class PoolLost extends Error {
  constructor(queueId: string) {
    super(`The pool of "${queueId}" is not loaded.`);
  }
}

/** A job took longer than its limit, and was stopped. */
export class JobOverran extends Error {
  constructor(readonly job: JobName) {
    super(`The matcher's job "${job}" ran for more than ${LIMITS.matcherJobSeconds} s.`);
  }
}

interface Pending extends Omit<MatcherRequest, "input"> {
  workedMs: number;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** Hears again and again how long the job under way has taken, and whether another queue's job waits behind it. */
export type JobWatcher = (job: { queueId: string; workedMs: number; holdsUpOthers: boolean }) => void;

/** Runs the matcher's jobs off the event loop, one after another. If the thread ends, the next job starts a new one. */
export class MatcherThread {
  private worker: Worker | null = null;
  /** In order, so the first is the one under way. */
  private pending: Pending[] = [];
  private lastId = 0;
  /** The worker skips jobs up to this id. It is shared memory, because a busy worker reads no messages. */
  private readonly skipThrough = new BigInt64Array(new SharedArrayBuffer(8));
  /** Loading the worker's code is no job's fault. */
  private starting = false;
  private looks: NodeJS.Timeout | undefined;

  constructor(private readonly watcher: JobWatcher) {}

  run(request: Omit<MatcherRequest, "id">): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      (this.worker ??= this.start()).postMessage({ id, ...request } satisfies MatcherRequest);
      this.pending.push({ id, queueId: request.queueId, job: request.job, workedMs: 0, resolve, reject });
      this.looks ??= this.keepLooking();
    });
  }

  /** Gives up every job that waits behind the one under way. */
  turnAwayWaiting(): void {
    Atomics.store(this.skipThrough, 0, BigInt(this.lastId));
    for (const { queueId, reject } of this.pending.slice(1)) reject(new PoolLost(queueId));
  }

  /** Ends the thread with all its pools. The job under way fails with `fault`, if there is one. */
  async end(fault?: Error): Promise<void> {
    const { worker, pending } = this;
    this.worker = null;
    this.pending = [];
    if (fault) pending[0]?.reject(fault);
    for (const { queueId, reject } of pending) reject(new PoolLost(queueId));
    await worker?.terminate();
  }

  private start(): Worker {
    let cause: unknown;
    this.starting = true;
    const worker = startWorker("matcher", this.skipThrough)
      .on("message", (answer: MatcherAnswer) => worker === this.worker && this.take(answer))
      .on("error", (error) => (cause = error))
      .on("exit", () => worker === this.worker && void this.end(new Error("The matcher's thread ended.", { cause })));
    return worker;
  }

  private take(answer: MatcherAnswer): void {
    this.starting = false;
    if (answer.kind === "started") return;
    const job = this.pending.shift() as Pending;
    if (answer.kind === "done") job.resolve(answer.output);
    else job.reject(answer.kind === "failed" ? answer.error : new PoolLost(job.queueId));
  }

  private keepLooking(): NodeJS.Timeout {
    let before = readTimes();
    return setInterval(() => {
      const now = readTimes();
      this.look(workedMs(before, now));
      before = now;
    }, LOOK_EVERY_MS).unref();
  }

  private look(sinceLastMs: number): void {
    const [running] = this.pending;
    if (!running) {
      clearInterval(this.looks);
      this.looks = undefined;
      return;
    }
    if (this.starting) return;
    const { queueId, job } = running;
    running.workedMs += sinceLastMs;
    const holdsUpOthers = this.pending.some((other) => other.queueId !== queueId);
    this.watcher({ queueId, workedMs: running.workedMs, holdsUpOthers });
    if (running === this.pending[0] && running.workedMs > LIMITS.matcherJobSeconds * 1000) {
      void this.end(new JobOverran(job));
    }
  }
}
