"use client";

import { useQuery } from "@tanstack/react-query";
import { Swords } from "lucide-react";
import type { ReactNode } from "react";
import type { MatchStatus } from "@/client/protocol";
import { knownKey, optionsOf } from "@/components/admin/players/player-labels";
import { adminPath } from "@/components/admin/shell/links";
import { PageHeader } from "@/components/admin/shell/page-header";
import { useTRPC } from "@/components/admin/shell/trpc";
import { ButtonLink } from "@/components/ui/button";
import { FilterSelect, SearchInput, useUrlFilters } from "@/components/ui/filters";
import { Input } from "@/components/ui/input";
import { EmptyState } from "@/components/ui/states";
import { MatchTable } from "./match-table";

const STATUSES: Record<MatchStatus, string> = {
  pending: "Pending",
  confirmed: "Confirmed",
  active: "Active",
  finished: "Finished",
  disputed: "Disputed",
  rejected: "Rejected",
  timeout: "Timeout",
  cancelled: "Cancelled",
};

const MATCH_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** A whole day in the reader's time zone. A year that is still being typed is no filter. */
function rangeOf(day: string): { from?: string; to?: string } {
  const start = new Date(`${day}T00:00`);
  if (!day.startsWith("2") || Number.isNaN(start.getTime())) return {};
  const end = new Date(start.getFullYear(), start.getMonth(), start.getDate() + 1);
  return { from: start.toISOString(), to: end.toISOString() };
}

export function MatchesPage(): ReactNode {
  const [filters, setFilters] = useUrlFilters({ player: "", queue: "", status: "", day: "" });
  const { player, queue, status, day } = filters;
  const queues = useQuery(useTRPC().queues.list.queryOptions()).data?.items.map(({ id }) => id);
  const openById = MATCH_ID.test(player) && (
    <ButtonLink href={adminPath("matches", player)}>Open the match with this id</ButtonLink>
  );
  return (
    <>
      <PageHeader title="Matches" description="Every match that was offered, newest first." />
      <MatchTable
        filters={{
          playerId: player || undefined,
          queue: queue || undefined,
          status: knownKey(STATUSES, status),
          ...rangeOf(day),
        }}
        toolbar={
          <>
            <SearchInput label="Player id or match id" value={player} onChange={(player) => setFilters({ player })} />
            <FilterSelect
              label="Queue"
              all="Any queue"
              options={queues}
              value={queue}
              onChange={(queue) => setFilters({ queue })}
            />
            <FilterSelect
              label="Status"
              all="Any status"
              options={optionsOf(STATUSES)}
              value={status}
              onChange={(status) => setFilters({ status })}
            />
            <Input
              type="date"
              aria-label="Day"
              defaultValue={day}
              onChange={(event) => setFilters({ day: event.target.value })}
            />
          </>
        }
        empty={
          Object.values(filters).some(Boolean) ? (
            <EmptyState
              icon={Swords}
              title={openById ? "No player with this id has a match" : "No match fits"}
              action={openById}
            />
          ) : undefined
        }
      />
    </>
  );
}
