"use client";

import { useQuery } from "@tanstack/react-query";
import { ShieldCheck } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { knownKey, optionsOf, PlayerLink } from "@/components/admin/players/player-labels";
import { adminPath } from "@/components/admin/shell/links";
import { type Inputs, LIVE_LIST, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { type Column, DataTable, type DataTableProps } from "@/components/ui/data-table";
import { FilterSelect, useUrlFilters } from "@/components/ui/filters";
import { formatDuration } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";

export type Punishment = Outputs["directory"]["punishments"]["items"][number];

const KINDS = { cooldown: "Cooldown", ban: "Ban", mute: "Mute" };

function Reason({ reason, matchId, queue }: Punishment): ReactNode {
  return (
    <span className="wrap-anywhere">
      {reason}
      {matchId && (
        <span className="text-muted">
          {" in "}
          <Link href={adminPath("matches", matchId)} prefetch={false} className="link underline">
            {queue}
          </Link>
        </span>
      )}
    </span>
  );
}

function Outcome({ active, clearedBy, forgiven }: Punishment): ReactNode {
  if (active) return <Badge tone="warning">In force</Badge>;
  const ending = clearedBy ? `Ended by ${clearedBy}` : "Ran out";
  return <span className="text-muted">{ending + (forgiven ? ", escalation reset" : "")}</span>;
}

export const PUNISHMENT_COLUMNS = {
  player: { header: "Player", cell: ({ player }) => <PlayerLink player={player} /> },
  kind: { header: "Kind", cell: ({ kind }) => KINDS[kind] },
  reason: { header: "Reason", secondary: true, cell: (row) => <Reason {...row} /> },
  level: { header: "Offence", secondary: true, cell: ({ level }) => `No. ${level}` },
  by: { header: "By", secondary: true, cell: ({ issuedBy }) => issuedBy ?? "Matchwright" },
  began: { header: "Began", secondary: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
  ends: { header: "Ends", cell: ({ until }) => (until ? <Time at={until} /> : "Never") },
  length: {
    header: "Length",
    secondary: true,
    cell: ({ createdAt, until }) =>
      until ? formatDuration((Date.parse(until) - Date.parse(createdAt)) / 1000) : "Permanent",
  },
  outcome: { header: "Status", cell: (row) => <Outcome {...row} /> },
} satisfies Record<string, Column<Punishment>>;

type TableProps = Omit<DataTableProps<Punishment>, "query" | "paging" | "rowKey"> & {
  filters: Inputs["directory"]["punishments"];
};

export function PunishmentTable({ filters, ...table }: TableProps): ReactNode {
  const paging = usePaging(filters);
  const input = { ...filters, cursor: paging.cursor };
  const query = useQuery(useTRPC().directory.punishments.queryOptions(input, LIVE_LIST));
  return <DataTable {...table} query={query} paging={paging} rowKey={({ id }) => id} />;
}

/** Everybody's, or one player's. */
export function PunishmentHistory({ playerId }: { playerId?: string }): ReactNode {
  const [filters, setFilters] = useUrlFilters({ kind: "" });
  const { player, kind, reason, by, began, length, outcome } = PUNISHMENT_COLUMNS;
  return (
    <PunishmentTable
      label="Punishments"
      filters={{ playerId, kind: knownKey(KINDS, filters.kind) }}
      columns={[...(playerId ? [] : [player]), kind, reason, by, began, length, outcome]}
      toolbar={
        <FilterSelect
          label="Kind"
          all="Any kind"
          options={optionsOf(KINDS)}
          value={filters.kind}
          onChange={(kind) => setFilters({ kind })}
        />
      }
      empty={<EmptyState icon={ShieldCheck} title="No punishments on record" />}
    />
  );
}
