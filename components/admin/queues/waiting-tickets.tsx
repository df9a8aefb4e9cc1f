"use client";

import { useQuery } from "@tanstack/react-query";
import { Hourglass } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { type Column, DataTable } from "@/components/ui/data-table";
import { FilterSelect, SearchInput, useUrlFilters } from "@/components/ui/filters";
import { formatNumber, NONE } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Elapsed } from "@/components/ui/time";
import type { WaitingTicket } from "@/server/features/play/tickets/waiting-tickets";
import { LIVE_LIST, useTRPC } from "../shell/trpc";
import { partyName, TicketDialog } from "./ticket-dialog";

const PAGE_SIZE = 25;

function meanRating({ players }: WaitingTicket): number {
  return players.reduce((sum, { rating }) => sum + rating, 0) / players.length;
}

function bestPing({ players: [first] }: WaitingTicket): string {
  const [best] = Object.entries(first?.latencies ?? {}).sort(([, a], [, b]) => a - b);
  return best ? `${formatNumber(best[1])} ms, ${best[0]}` : NONE;
}

const COLUMNS: Column<WaitingTicket>[] = [
  {
    header: "Players",
    cell: (ticket) => (
      <span className="flex flex-wrap items-center gap-x-1.5">
        {partyName(ticket)}
        {ticket.players.some(({ bot }) => bot) && <Badge>Bot</Badge>}
        {ticket.graceEndsAt && <Badge tone="warning">Offline</Badge>}
      </span>
    ),
  },
  { header: "Rating", cell: (ticket) => Math.round(meanRating(ticket)), align: "right" },
  { header: "Best ping", cell: bestPing, align: "right", secondary: true },
  { header: "Waited", cell: ({ since }) => <Elapsed since={since} />, align: "right" },
  {
    header: "What they are told",
    cell: ({ told }) => <span className="text-muted">{told ?? NONE}</span>,
    secondary: true,
  },
];

const KINDS = [
  { value: "players", label: "Players only" },
  { value: "bots", label: "Bots only" },
];

export function WaitingTickets({ queueId }: { queueId: string }): ReactNode {
  const [filters, setFilters] = useUrlFilters({ search: "", kind: "" });
  const paging = usePaging(filters);
  const input = { id: queueId, search: filters.search, bots: filters.kind ? filters.kind === "bots" : undefined };
  const query = useQuery(
    useTRPC().queueViews.tickets.queryOptions({ ...input, cursor: paging.cursor, limit: PAGE_SIZE }, LIVE_LIST),
  );
  const [opened, setOpened] = useState<WaitingTicket>();
  return (
    <>
      <DataTable
        label="Waiting tickets"
        title="Waiting tickets"
        description="The longest wait first. Open one to see why it waits."
        actions={
          <>
            <SearchInput
              label="Search by player"
              value={filters.search}
              onChange={(search) => setFilters({ search })}
            />
            <FilterSelect
              label="Kind"
              all="Players and bots"
              options={KINDS}
              value={filters.kind}
              onChange={(kind) => setFilters({ kind })}
            />
          </>
        }
        query={query}
        paging={paging}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        onOpen={setOpened}
        empty={
          <EmptyState
            icon={Hourglass}
            title={filters.search || filters.kind ? "No waiting ticket fits" : "No tickets are waiting"}
          >
            A ticket shows here from when a player joins until they are offered a match.
          </EmptyState>
        }
      />
      {opened && <TicketDialog ticket={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}
