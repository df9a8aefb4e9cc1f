"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Card, Stat, Stats } from "@/components/ui/card";
import { BarChart } from "@/components/ui/charts";
import { formatCount, formatDuration, formatNumber, formatPercent } from "@/components/ui/format";
import { Progress } from "@/components/ui/progress";
import { Loaded } from "@/components/ui/states";
import { ActivityStats, useActivity } from "../insights/overview/activity";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";
import { WaitingTickets } from "./waiting-tickets";

type Pool = Outputs["queueViews"]["pool"];

const RECENT_MINUTES = 15;

/** Who is in a queue at this moment. */
export function QueueNow({ queueId }: { queueId: string }): ReactNode {
  const pool = useQuery(useTRPC().queueViews.pool.queryOptions({ id: queueId }, LIVE));
  const activity = useActivity(RECENT_MINUTES, queueId);
  return (
    <>
      <Loaded query={pool}>
        {(now) => (
          <>
            <Stats>
              <Stat label="Waiting" value={formatNumber(now.queued)} hint={formatCount(now.tickets, "ticket")} />
              <Stat label="Longest wait" value={formatDuration(now.longestWaitSeconds)} hint="Of those waiting" />
              <Stat
                label="In matches"
                value={formatNumber(now.inMatch)}
                hint={`${formatNumber(now.inReadyCheck)} in ready checks`}
              />
              <ActivityStats activity={activity.data} />
            </Stats>
            <div className="grid grid-cols-1 gap-4 md:grid-cols-3">
              <Ratings pool={now} />
              <Regions shape={now.shape} />
            </div>
          </>
        )}
      </Loaded>
      <WaitingTickets queueId={queueId} />
    </>
  );
}

// As tall as the chart, so that the list below holds still while a quiet queue fills and empties.
const NOBODY = <p className="grid h-45 place-items-center text-muted">Nobody is waiting.</p>;

const RATING_SERIES = [
  { key: "people", label: "Players" },
  { key: "bots", label: "Bots", color: "var(--color-chart-6)" },
];

function Ratings({ pool: { shape, queued } }: { pool: Pool }): ReactNode {
  const [band] = shape.ratings;
  const isSample = shape.players >= 1000 && shape.players < queued * 0.95;
  const note =
    band &&
    `In bands of ${band.to - band.from}${isSample ? `, for the ${formatNumber(shape.players)} longest waits` : ""}`;
  return (
    <Card
      title="Ratings of waiting players"
      actions={<span className="text-xs text-muted">{note}</span>}
      className="md:col-span-2"
    >
      {band ? (
        <BarChart
          label="Waiting players by rating"
          unit="players"
          height={160}
          stacked
          x="from"
          data={shape.ratings}
          series={RATING_SERIES}
        />
      ) : (
        NOBODY
      )}
    </Card>
  );
}

function Regions({ shape }: { shape: Pool["shape"] }): ReactNode {
  const regions = useQuery(useTRPC().regions.list.queryOptions()).data?.items;
  const nameOf = (region: string | null): string =>
    regions?.find(({ id }) => id === region)?.name ?? region ?? "No pings sent";
  return (
    <Card title="Nearest region">
      {shape.players === 0 ? (
        NOBODY
      ) : (
        <ul
          aria-label="Waiting players by nearest region"
          tabIndex={0}
          className="h-45 space-y-3 overflow-y-auto text-[13px]"
        >
          {shape.regions.map(({ region, players }) => (
            <li key={region ?? ""} className="space-y-1">
              <p className="flex gap-2">
                <span className="mr-auto truncate">{nameOf(region)}</span>
                {formatNumber(players)}
                <span className="w-9 text-right text-muted">{formatPercent(players / shape.players)}</span>
              </p>
              <Progress label={nameOf(region)} value={players / shape.players} />
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
