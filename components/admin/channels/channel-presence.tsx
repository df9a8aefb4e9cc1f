"use client";

import { useQuery } from "@tanstack/react-query";
import { Radio } from "lucide-react";
import type { ReactNode } from "react";
import { LIVE_LIST, useTRPC } from "@/components/admin/shell/trpc";
import { DataTable } from "@/components/ui/data-table";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { BriefJson, PlayerLink } from "./membership-table";

export function ChannelPresence({ id }: { id: string }): ReactNode {
  const paging = usePaging(id);
  const query = useQuery(useTRPC().channels.presence.queryOptions({ id, cursor: paging.cursor }, LIVE_LIST));
  return (
    <DataTable
      label="Here now"
      title="Here now"
      query={query}
      paging={paging}
      rowKey={({ playerId }) => playerId}
      columns={[
        { header: "Player", cell: ({ playerId, name }) => <PlayerLink id={playerId} name={name} /> },
        { header: "State", cell: ({ state }) => <BriefJson value={state} /> },
      ]}
      empty={
        <EmptyState icon={Radio} title="Nobody is here">
          A player is here while subscribed to this channel by its name.
        </EmptyState>
      }
    />
  );
}
