"use client";

import { useQuery } from "@tanstack/react-query";
import { Swords } from "lucide-react";
import type { ReactNode } from "react";
import { MatchBadges } from "@/components/admin/play/match-status";
import { adminPath } from "@/components/admin/shell/links";
import { type Inputs, LIVE_LIST, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { type Column, DataTable } from "@/components/ui/data-table";
import { formatNumber, NONE } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { describeOutcome, formatChange, matchTitle } from "../play/match-words";

export type Match = Outputs["matches"]["get"];
export type Seat = Match["teams"][number]["players"][number];

export const seatsOf = (match: Match): Seat[] => match.teams.flatMap(({ players }) => players);

export function RatingChange({ change }: { change: Seat["ratingChange"] | undefined }): ReactNode {
  if (!change) return NONE;
  return <span className={change.after < change.before ? "text-danger" : "text-success"}>{formatChange(change)}</span>;
}

const COLUMNS: Column<Match>[] = [
  { header: "Match", cell: (match) => <span className="line-clamp-2 wrap-anywhere">{matchTitle(match)}</span> },
  { header: "Queue", secondary: true, cell: ({ queue }) => queue },
  { header: "Status", cell: (match) => <MatchBadges match={match} /> },
  {
    header: "Outcome",
    secondary: true,
    cell: (match) => <span className="line-clamp-2 wrap-anywhere text-muted">{describeOutcome(match)}</span>,
  },
  { header: "Rating gap", secondary: true, align: "right", cell: ({ quality }) => formatNumber(quality.ratingGap) },
];

const changeColumn = (playerId: string): Column<Match> => ({
  header: "Rating change",
  secondary: true,
  align: "right",
  cell: (match) => <RatingChange change={seatsOf(match).find(({ id }) => id === playerId)?.ratingChange} />,
});

interface MatchTableProps {
  filters: Inputs["directory"]["matches"];
  toolbar?: ReactNode;
  empty?: ReactNode;
  lastColumn?: Column<Match>;
}

export function MatchTable({ filters, toolbar, empty, lastColumn }: MatchTableProps): ReactNode {
  const paging = usePaging(filters);
  const query = useQuery(useTRPC().directory.matches.queryOptions({ ...filters, cursor: paging.cursor }, LIVE_LIST));
  const columns: Column<Match>[] = [
    ...COLUMNS,
    ...(filters.playerId ? [changeColumn(filters.playerId)] : []),
    { header: "Formed", align: "right", secondary: !!lastColumn, cell: ({ createdAt }) => <Time at={createdAt} /> },
    ...(lastColumn ? [lastColumn] : []),
  ];
  return (
    <DataTable
      label="Matches"
      query={query}
      paging={paging}
      columns={columns}
      rowKey={({ id }) => id}
      rowHref={({ id }) => adminPath("matches", id)}
      toolbar={toolbar}
      empty={empty ?? <EmptyState icon={Swords} title="No matches yet" />}
    />
  );
}
