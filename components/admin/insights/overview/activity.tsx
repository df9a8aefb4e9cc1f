"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Card, Stat } from "@/components/ui/card";
import { TimeSeriesChart } from "@/components/ui/charts";
import { formatDuration, formatNumber, formatPercent } from "@/components/ui/format";
import { type Loadable, Loaded } from "@/components/ui/states";
import type { Activity } from "@/server/features/insights/overview/activity";
import { LIVE_LIST, useTRPC } from "../../shell/trpc";

export function useActivity(minutes: number, queue?: string): Loadable<Activity> {
  return useQuery(useTRPC().overview.activity.queryOptions({ minutes, queue }, LIVE_LIST));
}

/** Three figures for a row of `Stats`. */
export function ActivityStats({ activity }: { activity: Activity | undefined }): ReactNode {
  const { formed, failed, periodSeconds, medianWaitSeconds, p95WaitSeconds, acceptance } = activity ?? {};
  return (
    <>
      <Stat label="Matches formed" value={formatNumber(formed)} hint={`In the last ${formatDuration(periodSeconds)}`} />
      <Stat
        label="Median wait"
        value={formatDuration(medianWaitSeconds)}
        hint={p95WaitSeconds == null ? "No matches yet" : `95% within ${formatDuration(p95WaitSeconds)}`}
      />
      <Stat
        label="Acceptance rate"
        value={formatPercent(acceptance)}
        hint={`${formatNumber(failed)} declined or missed`}
      />
    </>
  );
}

const OUTCOMES = [
  { key: "formed", label: "Formed" },
  { key: "failed", label: "Declined or missed" },
];
const WAITS = [
  { key: "medianWaitSeconds", label: "Median" },
  { key: "p95WaitSeconds", label: "95th percentile", color: "var(--color-chart-3)" },
];

export function ActivityCharts({ query }: { query: Loadable<Activity> }): ReactNode {
  const chart = (draw: (activity: Activity) => ReactNode): ReactNode => (
    <div className="min-h-50">
      <Loaded query={query}>
        {(activity) =>
          activity.formed + activity.failed > 0 ? (
            draw(activity)
          ) : (
            <p className="grid h-50 place-items-center text-muted">No matches in this period.</p>
          )
        }
      </Loaded>
    </div>
  );
  return (
    <div className="grid grid-cols-1 gap-4 md:grid-cols-2">
      <Card
        title="Matches"
        actions={
          query.data?.shortened && (
            <span className="text-xs text-muted">The newest only; Insights has longer periods</span>
          )
        }
      >
        {chart(({ points, stepSeconds }) => (
          <TimeSeriesChart
            label="Matches over time"
            unit={`per ${formatDuration(stepSeconds)}`}
            height={180}
            data={points}
            series={OUTCOMES}
          />
        ))}
      </Card>
      <Card title="Wait for a match">
        {chart(({ points }) => (
          <TimeSeriesChart label="Waits over time" unit="seconds" height={180} data={points} series={WAITS} />
        ))}
      </Card>
    </div>
  );
}
