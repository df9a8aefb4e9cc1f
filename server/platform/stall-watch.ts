import type { Clock } from "@/server/platform/clock";

/** A longer gap between two turns of a frequent loop means that the server stood still, and players could not answer. */
const STALL_MS = 2000;

interface Reading {
  elapsedMs: number;
  clockMs: number;
}

/** Notices when this process has been frozen or starved. */
export class StallWatch {
  private last: Reading;

  constructor(private readonly clock: Clock) {
    this.last = this.read();
  }

  /** How many seconds the process stood still since the last call, or 0. A clock that was merely set forward is no stall. */
  lap(): number {
    const [before, now] = [this.last, this.read()];
    this.last = now;
    const gapMs = Math.min(now.elapsedMs - before.elapsedMs, now.clockMs - before.clockMs);
    return gapMs > STALL_MS ? gapMs / 1000 : 0;
  }

  private read(): Reading {
    return { elapsedMs: performance.now(), clockMs: this.clock.now().getTime() };
  }
}
