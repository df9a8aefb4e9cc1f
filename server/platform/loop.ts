import type { Cluster } from "./cluster";
import { isDatabaseAway, logFailure } from "./database";
import type { Log } from "./log";

const PAUSE_AFTER_FAILURE_MS = 1000;

export interface LoopOptions {
  name: string;
  everyMs: number;
  log: Log;
}

/** Runs a job again and again, never twice at once. A failure is logged, and the job is tried again a little later. */
export class Loop {
  private timer: NodeJS.Timeout | undefined;
  private turn: Promise<void> = Promise.resolve();
  private stopped = false;
  private failing = false;

  constructor(
    private readonly options: LoopOptions,
    private readonly job: () => Promise<unknown>,
  ) {
    void this.runNow();
  }

  /** Runs the job after the run under way, if any. Never rejects. */
  runNow(): Promise<void> {
    return (this.turn = this.turn.then(() => this.run()));
  }

  /** Runs another job between two runs, and leaves the timer as it is. Skipped while the loop fails. Never rejects. */
  runBetween(job: () => Promise<unknown>): Promise<void> {
    return (this.turn = this.turn.then(() => (this.stopped || this.failing ? undefined : this.attempt(job))));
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
    const { everyMs } = this.options;
    const startedAt = performance.now();
    await this.attempt(() => this.job());
    const pauseMs = this.failing ? PAUSE_AFTER_FAILURE_MS : Math.max(0, everyMs - (performance.now() - startedAt));
    if (!this.stopped) this.timer = setTimeout(() => void this.runNow(), pauseMs);
  }

  private async attempt(job: () => Promise<unknown>): Promise<void> {
    const { name, log } = this.options;
    try {
      await job();
      this.failing = false;
    } catch (error) {
      if (!this.failing || !isDatabaseAway(error)) logFailure(log, error, "A background job", { job: name });
      this.failing = true;
    }
  }
}

export interface OwnedLoop {
  start(): void;
  stop(): Promise<void>;
  /** Runs the job now if this node owns it, and resolves to whether it does. */
  runNow(): Promise<boolean>;
}

/** A loop that runs on only one node of the cluster: the one that holds the lock of its name. */
export function ownedLoop(
  cluster: Pick<Cluster, "compete">,
  options: LoopOptions & { onGain?(): void },
  job: () => Promise<unknown>,
): OwnedLoop {
  let loop: Loop | undefined;
  let stopped: Promise<void> | undefined;
  let stopCompeting: (() => void) | undefined;
  const onGain = (): void => {
    options.onGain?.();
    loop = new Loop(options, job);
  };
  const onLose = (): void => {
    stopped = loop?.stop();
    loop = undefined;
  };
  return {
    start: () => void (stopCompeting = cluster.compete(options.name, { onGain, onLose })),
    async stop() {
      await loop?.stop();
      stopCompeting?.();
      await stopped;
    },
    runNow: async () => loop?.runNow().then(() => true) ?? false,
  };
}
