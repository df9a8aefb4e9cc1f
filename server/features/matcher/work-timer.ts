/** How often a running job is looked at. */
export const LOOK_EVERY_MS = 50;

export interface Reading {
  elapsedMs: number;
  /** Of the whole process: Node 20 has no figure for one thread. */
  cpuMs: number;
}

export function readTimes(): Reading {
  const { user, system } = process.cpuUsage();
  return { elapsedMs: performance.now(), cpuMs: (user + system) / 1000 };
}

/**
 * How much of the time between two looks counts against a job. Time in which the process was frozen or got no CPU
 * does not. Nor does a long gap between looks, in which the job's answer may have lain unread.
 */
export function workedMs(before: Reading, now: Reading): number {
  return Math.min(now.elapsedMs - before.elapsedMs, now.cpuMs - before.cpuMs, 2 * LOOK_EVERY_MS);
}
