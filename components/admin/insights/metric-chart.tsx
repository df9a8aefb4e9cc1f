"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { BarChart, TimeSeriesChart } from "@/components/ui/charts";
import { formatDuration } from "@/components/ui/format";
import { Loaded } from "@/components/ui/states";
import { useQueues } from "../queues/use-queues";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";
import { groupMarkers, MarkerLines, MarkerList } from "./markers";
import { type Metric, SHARE, titleOf } from "./metrics/metric-words";

type Series = Outputs["metrics"]["series"];

const HEIGHT = 200;
const DAY_SECONDS = 86_400;
const SLOWEST_POLL_MS = 60_000;

interface MetricChartProps {
  metric: Metric;
  rangeSeconds: number;
  split?: string;
  kind?: "line" | "bar";
}

/** A metric over time, with the rule changes and decisions of that time. */
export function MetricChart({ split, ...props }: MetricChartProps): ReactNode {
  const { metric, rangeSeconds } = props;
  // A long range costs more to read, and moves less.
  const refetchInterval = Math.min(SLOWEST_POLL_MS, Math.max(LIVE.refetchInterval, rangeSeconds));
  const query = useQuery(
    useTRPC().metrics.series.queryOptions(
      { id: metric.id, rangeSeconds, split },
      { refetchInterval, placeholderData: keepPreviousData },
    ),
  );
  return <Loaded query={query}>{(series) => <Drawing {...props} {...series} />}</Loaded>;
}

function unitOf({ unit, aggregate }: Metric, stepSeconds: number): string | undefined {
  if (aggregate === "count" || aggregate === "sum") return `${unit ?? aggregate} per ${formatDuration(stepSeconds)}`;
  return unit === SHARE ? "%" : unit;
}

function barName(at: string, { rangeSeconds, stepSeconds }: { rangeSeconds: number; stepSeconds: number }): string {
  return new Date(at).toLocaleString("en-GB", {
    ...(rangeSeconds > DAY_SECONDS && { day: "numeric", month: "short" }),
    ...(stepSeconds < DAY_SECONDS && { hour: "2-digit", minute: "2-digit" }),
    ...(stepSeconds < 60 && { second: "2-digit" }),
  });
}

function Drawing({
  metric,
  kind,
  rangeSeconds,
  stepSeconds,
  times,
  lines,
  markers,
}: MetricChartProps & Series): ReactNode {
  const queueIds = useQueues().queues.map(({ id }) => id);
  const unit = unitOf(metric, stepSeconds);
  const scale = unit === "%" && metric.unit === SHARE ? 100 : 1;
  const data = times.map((at, step) => ({
    at: kind === "bar" ? barName(at, { rangeSeconds, stepSeconds }) : at,
    ...Object.fromEntries(
      lines.map(({ values }, line) => [`line${line}`, values[step] == null ? null : values[step] * scale]),
    ),
  }));
  // A queue has the same colour in every chart, for as long as there are colours enough.
  const byQueue = queueIds.length <= 6 && lines.every(({ split }) => queueIds.includes(split));
  const series = lines.map(({ split }, line) => ({
    key: `line${line}`,
    label: split || titleOf(metric),
    color: byQueue ? `var(--color-chart-${queueIds.indexOf(split) + 1})` : undefined,
  }));
  // With one line there is no legend to name it.
  const only = lines.length === 1 && lines[0]!.split;
  const chart = {
    label: titleOf(metric),
    data,
    series,
    height: HEIGHT,
    unit: [unit, only].filter(Boolean).join(" · "),
  };
  const endMs = Date.parse(times.at(-1)!) + (kind === "bar" ? stepSeconds * 1000 : 0);
  const groups = groupMarkers(markers, Date.parse(times[0]!), endMs);
  return (
    <div>
      <div className="relative">
        {kind === "bar" ? (
          <BarChart {...chart} x="at" stacked={metric.aggregate === "count" || metric.aggregate === "sum"} />
        ) : (
          <TimeSeriesChart {...chart} />
        )}
        <MarkerLines groups={groups} chartHeight={HEIGHT} />
        {lines.length === 0 && (
          <p className="absolute inset-0 m-auto size-fit rounded bg-surface px-3 py-1 text-center text-muted">
            {metric.backfilling ? "Catching up with past events…" : "No samples in this time range"}
          </p>
        )}
      </div>
      <MarkerList groups={groups} chart={titleOf(metric)} />
    </div>
  );
}
