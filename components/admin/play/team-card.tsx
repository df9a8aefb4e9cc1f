"use client";

import { type ReactNode, useState } from "react";
import { formatAttributes, PlayerLink } from "@/components/admin/players/player-labels";
import { useCan } from "@/components/admin/shell/signed-in";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { type Column, Table } from "@/components/ui/data-table";
import { formatDuration, formatNumber, NONE } from "@/components/ui/format";
import { type Match, RatingChange, type Seat } from "../history/match-table";
import { KickDialog } from "./match-dialogs";
import { describeRanks } from "./match-words";

const ANSWERS = {
  accept: { tone: "success", label: "Accepted" },
  decline: { tone: "danger", label: "Declined" },
  silent: { tone: "warning", label: "No answer" },
  waiting: { tone: "neutral", label: "Waiting" },
} as const;

const DEPARTURES = {
  left: { tone: "neutral", label: "Left" },
  quit: { tone: "danger", label: "Left early" },
  removed: { tone: "warning", label: "Removed" },
  abandoned: { tone: "danger", label: "Abandoned" },
} as const;

function SeatPlayer({ seat }: { seat: Seat }): ReactNode {
  return (
    <div className="md:w-64">
      <span className="flex flex-wrap items-center gap-1.5">
        <PlayerLink player={seat} />
        {seat.role && <Badge tone="accent">{seat.role}</Badge>}
        {seat.bot && <Badge>Bot</Badge>}
        {seat.leftHow && <Badge tone={DEPARTURES[seat.leftHow].tone}>{DEPARTURES[seat.leftHow].label}</Badge>}
      </span>
      <span className="text-xs wrap-anywhere text-muted">{formatAttributes(seat.attributes)}</span>
    </div>
  );
}

function columnsOf(match: Match): Column<Seat>[] {
  const answer = (seat: Seat): ReactNode => {
    const { tone, label } = ANSWERS[seat.answer ?? "waiting"];
    return seat.answer === null && match.endedAt ? NONE : <Badge tone={tone}>{label}</Badge>;
  };
  const reported = ({ report }: Seat): ReactNode => (
    <span className="block wrap-anywhere md:w-44">{report ? describeRanks(match, report) : NONE}</span>
  );
  return [
    { header: "Player", cell: (seat) => <SeatPlayer seat={seat} /> },
    { header: "Answer", cell: answer },
    { header: "Reported", secondary: true, cell: reported },
    { header: "Waited", secondary: true, align: "right", cell: (seat) => formatDuration(seat.waitSeconds) },
    {
      header: "Ping",
      secondary: true,
      align: "right",
      cell: ({ pingMs }) => (pingMs === null ? NONE : `${formatNumber(pingMs)} ms`),
    },
    { header: "Rating", align: "right", cell: ({ rating }) => formatNumber(rating) },
    { header: "Change", align: "right", cell: ({ ratingChange }) => <RatingChange change={ratingChange} /> },
  ];
}

export function TeamCard({ match, index }: { match: Match; index: number }): ReactNode {
  const { name, players } = match.teams[index]!;
  const [kicking, setKicking] = useState<Seat>();
  const mayKick = useCan("moderate") && match.endedAt === null;
  const kick: Column<Seat> = {
    header: "Action",
    hideHeader: true,
    align: "right",
    cell: (seat) =>
      !seat.left && (
        <Button size="sm" onClick={() => setKicking(seat)}>
          Kick
        </Button>
      ),
  };
  const rank = match.ranks?.[index];
  const mean = players.reduce((sum, { rating }) => sum + rating, 0) / players.length;
  return (
    <Card
      flush
      title={name}
      description={players.length > 1 && `Mean rating ${formatNumber(mean)}`}
      actions={rank && <Badge tone={rank === 1 ? "success" : "neutral"}>Rank {rank}</Badge>}
    >
      <Table
        label={name}
        rows={players}
        columns={[...columnsOf(match), ...(mayKick ? [kick] : [])]}
        rowKey={({ id }) => id}
      />
      {kicking && <KickDialog matchId={match.id} player={kicking} onClose={() => setKicking(undefined)} />}
    </Card>
  );
}
