export const AGGREGATES = ["count", "sum", "avg", "min", "max", "p50", "p95"] as const;
export type Aggregate = (typeof AGGREGATES)[number];

/** Enough about a set of numbers to give any aggregate of it, also after merging it with others. */
export interface Tally {
  count: number;
  sum: number;
  min: number;
  max: number;
  /** Kept only for percentiles: how often each rounded value occurred. */
  histogram: Record<string, number> | null;
}

export const isPercentile = (aggregate: Aggregate): boolean => aggregate === "p50" || aggregate === "p95";

/** With `digits`, it also has a histogram of the values, rounded to that many significant digits. */
export function tallyOf(values: readonly number[], digits: number | null): Tally {
  const tally: Tally = { count: values.length, sum: 0, min: Infinity, max: -Infinity, histogram: digits ? {} : null };
  for (const value of values) {
    tally.sum += value;
    tally.min = Math.min(tally.min, value);
    tally.max = Math.max(tally.max, value);
    if (!tally.histogram || !digits) continue;
    const key = Number(value.toPrecision(digits));
    tally.histogram[key] = (tally.histogram[key] ?? 0) + 1;
  }
  return tally;
}

export function mergeTallies(tallies: readonly Tally[]): Tally {
  const total = tallyOf([], null);
  for (const { count, sum, min, max, histogram } of tallies) {
    total.count += count;
    total.sum += sum;
    total.min = Math.min(total.min, min);
    total.max = Math.max(total.max, max);
    if (!histogram) continue;
    const merged = (total.histogram ??= {});
    for (const key in histogram) merged[key] = (merged[key] ?? 0) + (histogram[key] ?? 0);
  }
  return total;
}

/** Null where there is no such thing, as with the average of nothing. */
export function aggregateOf(tally: Tally, aggregate: Aggregate): number | null {
  if (aggregate === "count" || aggregate === "sum") return tally[aggregate];
  if (tally.count === 0) return null;
  if (aggregate === "avg") return tally.sum / tally.count;
  if (aggregate === "min" || aggregate === "max") return tally[aggregate];
  return percentile(tally, aggregate === "p50" ? 0.5 : 0.95);
}

/** By nearest rank. */
function percentile({ count, min, max, histogram }: Tally, share: number): number {
  const steps = Object.entries(histogram ?? {}).sort(([a], [b]) => Number(a) - Number(b));
  let seen = 0;
  const [rounded = max] = steps.find(([, times]) => (seen += times) >= count * share) ?? [];
  return Math.min(max, Math.max(min, Number(rounded)));
}
