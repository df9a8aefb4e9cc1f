import { aggregateOf, mergeTallies, type Tally } from "@/server/core/insights/tally";
import { floorTo, tierFor } from "@/server/core/insights/tiers";
import type { Foundation } from "@/server/features/play/foundation";
import type { Metric, Metrics } from "./metrics";

export interface Marker {
  at: string;
  kind: "rule_change" | "decision";
  queue: string | null;
  label: string;
}

export interface Series {
  stepSeconds: number;
  /** The start of each step. */
  times: string[];
  /** One for each split, with a value for each step; null where there was no sample. `split` is "" without `splitBy`. */
  lines: { split: string; values: (number | null)[] }[];
  markers: Marker[];
}

const MOST_POINTS = 120;
const MOST_LINES = 12;
const MOST_MARKERS = 200;
/** A step is never shorter than the gap between two samples of a queue's depth. */
const LEAST_STEP_SECONDS = 10;

type Deps = Pick<Foundation, "database" | "clock"> & { metrics: Metrics };

/** A metric over time, for a chart. With `split`, only that one. */
export async function seriesOf(
  deps: Deps,
  request: { id: string; rangeSeconds: number; split?: string },
): Promise<Series> {
  const metric = await deps.metrics.get(request.id);
  const { seconds } = tierFor(request.rangeSeconds);
  const stepSeconds = Math.max(LEAST_STEP_SECONDS, Math.ceil(request.rangeSeconds / MOST_POINTS / seconds) * seconds);
  const nowMs = deps.clock.now().getTime();
  const fromMs = floorTo(nowMs - request.rangeSeconds * 1000, stepSeconds);
  const stepOf = (atMs: number): number => Math.floor((atMs - fromMs) / (stepSeconds * 1000));
  const times = Array.from({ length: stepOf(nowMs) + 1 }, (_, step) =>
    new Date(fromMs + step * stepSeconds * 1000).toISOString(),
  );

  const bySplit = new Map<string, { samples: number; steps: Tally[][] }>();
  for (const rollup of await deps.metrics.rollups(metric, seconds, fromMs)) {
    if (request.split !== undefined && rollup.split !== request.split) continue;
    const line = bySplit.get(rollup.split) ?? { samples: 0, steps: times.map((): Tally[] => []) };
    bySplit.set(rollup.split, line);
    line.samples += rollup.count;
    line.steps[stepOf(rollup.at.getTime())]?.push(rollup);
  }
  const lines = [...bySplit]
    .sort(([, a], [, b]) => b.samples - a.samples)
    .slice(0, MOST_LINES)
    .map(([split, { steps }]) => ({
      split,
      values: steps.map((tallies) => aggregateOf(mergeTallies(tallies), metric.aggregate)),
    }))
    .sort((a, b) => a.split.localeCompare(b.split));
  const splitsByQueue = metric.splitBy === "$.queue" || metric.splitBy === "queue";
  const queue = metric.queue ?? (splitsByQueue ? request.split : undefined);
  return { stepSeconds, times, lines, markers: await markersOf(deps, metric, queue, new Date(fromMs)) };
}

/** The edits to a queue, or to any, and the decisions that acted on it or read this metric. */
async function markersOf(
  { database: { prisma } }: Deps,
  metric: Metric,
  queueId: string | undefined,
  from: Date,
): Promise<Marker[]> {
  const [versions, firings] = await Promise.all([
    prisma.queueVersion.findMany({
      where: { queueId, createdAt: { gte: from }, version: { gt: 1 }, authorKind: { not: "decision" } },
      omit: { config: true },
      orderBy: { createdAt: "desc" },
      take: MOST_MARKERS,
    }),
    prisma.firing.findMany({
      where: {
        at: { gte: from },
        outcome: "acted",
        OR: [{ metricId: metric.id }, { queueId: queueId ?? { not: null } }],
      },
      orderBy: { at: "desc" },
      take: MOST_MARKERS,
    }),
  ]);
  return [
    ...versions.map(({ createdAt, queueId, version, authorName, note }): Marker => {
      const label = `${authorName} saved version ${version} of ${queueId}${note ? `: ${note}` : ""}`;
      return { at: createdAt.toISOString(), kind: "rule_change", queue: queueId, label };
    }),
    ...firings.map(({ at, queueId, decisionId, summary }): Marker => {
      return { at: at.toISOString(), kind: "decision", queue: queueId, label: `${decisionId}: ${summary}` };
    }),
  ].sort((a, b) => a.at.localeCompare(b.at));
}
