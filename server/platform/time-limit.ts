const TICK_MS = 250;

/**
 * Rejects with `message` unless `work` ends within `limitMs` of the time in which this process runs.
 *
 * A plain timer fires first thing after a freeze, before the answer that came meanwhile is read. This counts short
 * ticks instead: a freeze costs one, and waiting input is read between any two.
 */
export function withinTime<T>(work: Promise<T>, limitMs: number, message: string): Promise<T> {
  return new Promise((resolve, reject) => {
    let waitedMs = 0;
    const ticks = setInterval(() => {
      waitedMs += TICK_MS;
      if (waitedMs < limitMs) return;
      clearInterval(ticks);
      reject(Object.assign(new Error(message), { code: "ETIMEDOUT" }));
    }, TICK_MS);
    work.then(resolve, reject).finally(() => clearInterval(ticks));
  });
}
