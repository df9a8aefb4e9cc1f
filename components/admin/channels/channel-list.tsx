"use client";

import { useQuery } from "@tanstack/react-query";
import { MessagesSquare } from "lucide-react";
import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { adminPath } from "@/components/admin/shell/links";
import { LIVE_LIST, useTRPC } from "@/components/admin/shell/trpc";
import { type Column, DataTable } from "@/components/ui/data-table";
import { FilterSelect, SearchInput, useUrlFilters } from "@/components/ui/filters";
import { formatNumber, NONE } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import type { Channel } from "./kinds";

const KINDS: { value: Channel["kind"]; label: string; none: string; hint: string }[] = [
  {
    value: "custom",
    label: "Custom channels",
    none: "No channels yet",
    hint: "One appears with its first message or member.",
  },
  {
    value: "party",
    label: "Parties",
    none: "No parties right now",
    hint: "Each party has a channel for as long as it lasts.",
  },
  {
    value: "readyCheck",
    label: "Pre-lobbies",
    none: "No ready checks right now",
    hint: "Each ready check has a channel.",
  },
  {
    value: "match",
    label: "Match lobbies",
    none: "No matches right now",
    hint: "An ended match's chat is linked from its page.",
  },
];

const COLUMNS: Column<Channel>[] = [
  { header: "Channel", cell: ({ id }) => <span className="wrap-anywhere">{id}</span> },
  { header: "Display name", secondary: true, cell: ({ name }) => name ?? <span className="text-muted">{NONE}</span> },
  { header: "Members", align: "right", cell: ({ members }) => formatNumber(members) },
  { header: "Here now", align: "right", cell: ({ occupancy }) => formatNumber(occupancy) },
  { header: "Last message", align: "right", secondary: true, cell: ({ lastMessageAt }) => <Time at={lastMessageAt} /> },
];

export function ChannelList(): ReactNode {
  const [filters, setFilters] = useUrlFilters({ search: "", kind: "custom" });
  const paging = usePaging(filters);
  const kind = KINDS.find(({ value }) => value === filters.kind) ?? KINDS[0]!;
  const input = { search: filters.search, kind: kind.value, cursor: paging.cursor };
  const query = useQuery(useTRPC().channels.list.queryOptions(input, LIVE_LIST));
  return (
    <DataTable
      label="Channels"
      query={query}
      paging={paging}
      columns={COLUMNS}
      rowKey={({ id }) => id}
      rowHref={({ id }) => adminPath("channels", id)}
      toolbar={
        <>
          <SearchInput
            label="Search channels"
            maxLength={LIMITS.channelNameLength}
            value={filters.search}
            onChange={(search) => setFilters({ search })}
          />
          <FilterSelect
            label="Kind"
            options={KINDS}
            value={kind.value}
            onChange={(value) => setFilters({ kind: value })}
          />
        </>
      }
      empty={
        <EmptyState icon={MessagesSquare} title={filters.search ? "No channel matches" : kind.none}>
          {!filters.search && kind.hint}
        </EmptyState>
      }
    />
  );
}
