"use client";

import { useQuery } from "@tanstack/react-query";
import { Layers, Swords } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { Stat, Stats } from "@/components/ui/card";
import { type Column, DataTable } from "@/components/ui/data-table";
import { FilterSelect, useUrlFilters } from "@/components/ui/filters";
import { formatCount, formatDuration, formatNumber } from "@/components/ui/format";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import type { RecentMatch } from "@/server/features/insights/overview/recent-matches";
import { MatchStatusBadge } from "../../play/match-status";
import { QueueStatus } from "../../queues/queue-labels";
import { adminPath } from "../../shell/links";
import { PageHeader } from "../../shell/page-header";
import { LIVE, type Outputs, useTRPC } from "../../shell/trpc";
import { ActivityCharts, ActivityStats, useActivity } from "./activity";
import { FirstSteps } from "./first-steps";
import { Problems } from "./problems";

type QueueRow = Outputs["queueViews"]["list"]["items"][number];

const PERIODS = [
  { value: "5", label: "Last 5 minutes" },
  { value: "15", label: "Last 15 minutes" },
  { value: "60", label: "Last hour" },
  { value: "1440", label: "Last 24 hours" },
];
const DEFAULT_MINUTES = "15";
const QUEUES_SHOWN = 8;

const QUEUE_COLUMNS: Column<QueueRow>[] = [
  { header: "Queue", cell: ({ name }) => name },
  { header: "Status", cell: (queue) => <QueueStatus queue={queue} /> },
  { header: "Waiting", cell: ({ queued }) => formatNumber(queued), align: "right" },
  { header: "Playing", cell: ({ inMatch }) => formatNumber(inMatch), align: "right" },
];

function lineUp({ teams }: RecentMatch): string {
  const sides = teams
    .slice(0, 2)
    .map(([first = "Nobody", ...others]) => (others.length > 0 ? `${first} +${others.length}` : first));
  return teams.length > 2 ? `${sides[0]} and ${teams.length - 1} more teams` : sides.join(" vs ");
}

const MATCH_COLUMNS: Column<RecentMatch>[] = [
  { header: "Match", cell: (match) => <span className="line-clamp-1 wrap-anywhere">{lineUp(match)}</span> },
  {
    header: "Queue",
    cell: ({ queue }) => <span className="whitespace-nowrap text-muted">{queue}</span>,
    secondary: true,
  },
  { header: "Status", cell: ({ status }) => <MatchStatusBadge status={status} /> },
  { header: "Gap", cell: ({ ratingGap }) => formatNumber(ratingGap), align: "right", secondary: true },
  { header: "Wait", cell: ({ waitSeconds }) => formatDuration(waitSeconds), align: "right", secondary: true },
  { header: "When", cell: ({ createdAt }) => <Time at={createdAt} />, align: "right" },
];

export function Overview(): ReactNode {
  const trpc = useTRPC();
  const [filters, setFilters] = useUrlFilters({ minutes: DEFAULT_MINUTES });
  const minutes = PERIODS.some(({ value }) => value === filters.minutes) ? filters.minutes : DEFAULT_MINUTES;
  const activity = useActivity(Number(minutes));
  const online = useQuery(trpc.overview.online.queryOptions(undefined, LIVE)).data;
  const matches = useQuery(trpc.overview.recentMatches.queryOptions(undefined, LIVE));
  const queues = useQuery(trpc.queueViews.list.queryOptions(undefined, LIVE));
  const active = queues.data?.items.filter(({ status }) => status !== "archived");
  const total = (key: "queued" | "inReadyCheck" | "inMatch" | "matches"): number | undefined =>
    queues.data?.items.reduce((sum, queue) => sum + queue[key], 0);

  return (
    <>
      <PageHeader
        title="Overview"
        actions={
          <FilterSelect
            label="Period"
            options={PERIODS}
            value={minutes}
            onChange={(chosen) => setFilters({ minutes: chosen })}
          />
        }
      />
      <Problems />
      {matches.data?.items.length === 0 && <FirstSteps queueId={active?.[0]?.id} />}
      <Stats>
        <Stat
          label="Online"
          value={formatNumber(online?.online)}
          hint={online?.bots ? `Including ${formatCount(online.bots, "bot")}` : "Connected players"}
        />
        <Stat
          label="Waiting"
          value={formatNumber(total("queued"))}
          hint={`${formatNumber(total("inReadyCheck"))} in ready checks`}
        />
        <Stat
          label="In matches"
          value={formatNumber(total("inMatch"))}
          hint={formatCount(total("matches") ?? 0, "match", "matches")}
        />
        <ActivityStats activity={activity.data} />
      </Stats>
      <ActivityCharts query={activity} />
      <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-[minmax(22rem,1fr)_2fr]">
        <DataTable
          label="Queues"
          title="Queues"
          actions={
            <ButtonLink variant="ghost" size="sm" href="/admin/queues">
              All queues
            </ButtonLink>
          }
          query={{
            data: active && { items: active.slice(0, QUEUES_SHOWN) },
            error: queues.error,
            refetch: queues.refetch,
          }}
          columns={QUEUE_COLUMNS}
          rowKey={({ id }) => id}
          rowHref={({ id }) => adminPath("queues", id)}
          empty={<EmptyState icon={Layers} title="Every queue is archived" />}
        />
        <DataTable
          label="Recent matches"
          title="Recent matches"
          actions={
            <ButtonLink variant="ghost" size="sm" href="/admin/matches">
              All matches
            </ButtonLink>
          }
          query={matches}
          columns={MATCH_COLUMNS}
          rowKey={({ id }) => id}
          rowHref={({ id }) => adminPath("matches", id)}
          empty={
            <EmptyState icon={Swords} title="No matches yet">
              They show here as soon as players are offered one.
            </EmptyState>
          }
        />
      </div>
    </>
  );
}
