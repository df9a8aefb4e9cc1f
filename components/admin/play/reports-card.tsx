import type { ReactNode } from "react";
import { PlayerLink } from "@/components/admin/players/player-labels";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { type Column, Table } from "@/components/ui/data-table";
import { Time } from "@/components/ui/time";
import { type Match, type Seat, seatsOf } from "../history/match-table";
import { describeRanks } from "./match-words";

interface Entry {
  seat: Seat;
  kind: "report" | "departure";
  /** Null for a report that release 0.1.0 stored. */
  at: string | null;
  what: ReactNode;
}

const DEPARTURES: Record<NonNullable<Seat["leftHow"]>, string> = {
  quit: "Left first, before any report",
  left: "Left",
  removed: "Was removed",
  abandoned: "Walked out or never connected, says the game server",
};

function entriesOf(match: Match, seat: Seat): Entry[] {
  const entries: Entry[] = [];
  if (seat.report) {
    const what = (
      <span className="flex flex-wrap items-center gap-1.5 wrap-anywhere">
        Reported: {describeRanks(match, seat.report)}
        {seat.reportLate && <Badge>Late</Badge>}
        {seat.reportLost && <Badge tone="danger">Not the result</Badge>}
      </span>
    );
    entries.push({ seat, kind: "report", at: seat.reportedAt, what });
  }
  if (seat.leftHow) entries.push({ seat, kind: "departure", at: seat.leftAt, what: DEPARTURES[seat.leftHow] });
  return entries;
}

const COLUMNS: Column<Entry>[] = [
  { header: "Time", secondary: true, cell: ({ at }) => <Time at={at} exact /> },
  { header: "Player", cell: ({ seat }) => <PlayerLink player={seat} /> },
  { header: "What happened", cell: ({ what }) => what },
];

/** Who reported what and who left, in order: what a moderator needs to judge a dispute. */
export function ReportsCard({ match }: { match: Match }): ReactNode {
  const entries = seatsOf(match)
    .flatMap((seat) => entriesOf(match, seat))
    .toSorted((a, b) => (a.at ?? "").localeCompare(b.at ?? ""));
  if (entries.length === 0) return null;
  const late = entries.some(({ seat }) => seat.reportLate);
  return (
    <Card
      flush
      title="Reports and departures"
      description={late && "A late report came after the match had ended, and decided nothing."}
    >
      <Table
        label="Reports and departures"
        rows={entries}
        columns={COLUMNS}
        rowKey={({ seat, kind }) => `${kind} ${seat.id}`}
      />
    </Card>
  );
}
