import { formatDuration, formatNumber } from "@/components/ui/format";
import type { GroupSummary } from "@/server/core/simulation/types";

export interface Measure {
  name: string;
  /** Null where nobody was measured: a group without a match has no wait, rather than a wait of zero. */
  of: (group: GroupSummary) => number | null;
  format: (value: number) => string;
  formatChange?: (size: number) => string;
  moreIsBetter?: boolean;
}

/** One group of players, under the saved rules and under the draft. */
export interface Pair {
  name: string;
  saved: GroupSummary;
  draft: GroupSummary;
}

const ofMatched =
  (read: Measure["of"]): Measure["of"] =>
  (group) =>
    group.matched > 0 ? read(group) : null;
const points = (value: number): string => formatNumber(value, 1);
const milliseconds = (value: number): string => `${formatNumber(value)} ms`;

export const MEASURES = {
  matched: {
    name: "Matched",
    of: ({ matchedShare }) => matchedShare * 100,
    format: (percent) => `${formatNumber(percent, 1)}%`,
    formatChange: (size) => `${formatNumber(size, 1)} pp`,
    moreIsBetter: true,
  },
  wait: { name: "Mean wait", of: ofMatched(({ waitSeconds }) => waitSeconds.mean), format: formatDuration },
  medianWait: { name: "Median wait", of: ofMatched(({ waitSeconds }) => waitSeconds.p50), format: formatDuration },
  longWait: { name: "Wait, p95", of: ofMatched(({ waitSeconds }) => waitSeconds.p95), format: formatDuration },
  gap: { name: "Mean rating gap", of: ofMatched(({ ratingGap }) => ratingGap.mean), format: points },
  wideGap: { name: "Rating gap, p95", of: ofMatched(({ ratingGap }) => ratingGap.p95), format: points },
  ping: { name: "Mean ping", of: ({ pingMs }) => pingMs?.mean ?? null, format: milliseconds },
  highPing: { name: "Ping, p95", of: ({ pingMs }) => pingMs?.p95 ?? null, format: milliseconds },
} satisfies Record<string, Measure>;

export interface Change {
  better: boolean;
  size: number;
  /** With its sign and unit. */
  text: string;
}

/** Null if there is nothing to compare, or the difference is too small to show. */
export function changeOf(measure: Measure, { saved, draft }: Pair): Change | null {
  const [before, after] = [measure.of(saved), measure.of(draft)];
  if (before === null || after === null || measure.format(before) === measure.format(after)) return null;
  const size = Math.abs(after - before);
  const format = measure.formatChange ?? measure.format;
  if (format(size) === format(0)) return null;
  return {
    size,
    better: after > before === Boolean(measure.moreIsBetter),
    text: `${after > before ? "+" : "−"}${format(size)}`,
  };
}

/** The group that loses most by this measure, if any loses. */
export function hardestHit(measure: Measure, pairs: readonly Pair[]): { pair: Pair; change: Change } | undefined {
  return pairs
    .flatMap((pair) => {
      const change = changeOf(measure, pair);
      return change && !change.better ? { pair, change } : [];
    })
    .sort((a, b) => b.change.size - a.change.size)[0];
}
