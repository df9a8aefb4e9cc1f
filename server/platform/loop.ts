import { isDatabaseAway } from "./database";
import { errorLine } from "./errors";
import type { Log } from "./log";

const PAUSE_AFTER_FAILURE_MS = 1000;

/** Runs a job again and again, never twice at once. A failure is logged, and the job is tried again a little later. */
export class Loop {
  private timer: NodeJS.Timeout | undefined;
  private turn: Promise<void> = Promise.resolve();
  private stopped = false;
  private failing = false;

  constructor(
    private readonly options: { name: string; everyMs: number; log: Log },
    private readonly job: () => Promise<unknown>,
  ) {
    void this.runNow();
  }

  /** Runs the job after the run under way, if any. Never rejects. */
  runNow(): Promise<void> {
    return (this.turn = this.turn.then(() => this.run()));
  }

  /** Resolves once the run under way has ended. */
  stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    return this.turn;
  }

  private async run(): Promise<void> {
    if (this.stopped) return;
    clearTimeout(this.timer);
    const { name, everyMs, log } = this.options;
    const startedAt = performance.now();
    try {
      await this.job();
      this.failing = false;
    } catch (error) {
      if (!isDatabaseAway(error)) log.error({ err: error, job: name }, "A background job failed");
      else if (!this.failing) log.warn({ reason: errorLine(error), job: name }, "A job is waiting for the database");
      this.failing = true;
    }
    const pauseMs = this.failing ? PAUSE_AFTER_FAILURE_MS : Math.max(0, everyMs - (performance.now() - startedAt));
    if (!this.stopped) this.timer = setTimeout(() => void this.runNow(), pauseMs);
  }
}
