"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { UserPlus, Users } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE_LIST, useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { FormDialog } from "@/components/ui/dialog";
import { formatCount } from "@/components/ui/format";
import { JsonField } from "@/components/ui/json-field";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { type Channel, customOrNothing } from "./kinds";
import { MembershipTable } from "./membership-table";
import { splitNames } from "./names-field";
import { PlayersField } from "./players-field";

function AddDialog({ id, onClose }: { id: string; onClose: () => void }): ReactNode {
  const [players, setPlayers] = useState("");
  const [custom, setCustom] = useState<unknown>({});
  const add = useMutation(
    useTRPC().memberships.setMany.mutationOptions({
      onSuccess: ({ items }) => toast(`Added ${formatCount(items.length, "member")}`),
    }),
  );
  return (
    <FormDialog
      title="Add members"
      description={`Members can read and write in ${id}.`}
      submitLabel="Add"
      onClose={onClose}
      onSubmit={() => add.mutateAsync({ id, playerIds: splitNames(players), custom: customOrNothing(custom) })}
    >
      <PlayersField value={players} onChange={setPlayers} />
      <JsonField label="Custom data" hint="The same for each of them." rows={3} value={custom} onChange={setCustom} />
    </FormDialog>
  );
}

export function ChannelMembers({ channel: { id, kind } }: { channel: Channel }): ReactNode {
  const paging = usePaging(id);
  const query = useQuery(useTRPC().memberships.inChannel.queryOptions({ id, cursor: paging.cursor }, LIVE_LIST));
  const [adding, setAdding] = useState(false);
  const mayAdd = useCan("moderate") && kind === "custom";
  return (
    <>
      <MembershipTable
        side="channel"
        title="Members"
        description={
          kind !== "custom" && `They follow the ${kind === "party" ? "party" : "match"}. Removing one kicks them.`
        }
        query={query}
        paging={paging}
        actions={
          mayAdd && (
            <Button size="sm" icon={UserPlus} onClick={() => setAdding(true)}>
              Add members
            </Button>
          )
        }
        empty={
          <EmptyState icon={Users} title="No members">
            {kind === "custom" ? "Only players with a grant can use this channel." : "This channel has ended."}
          </EmptyState>
        }
      />
      {adding && <AddDialog id={id} onClose={() => setAdding(false)} />}
    </>
  );
}
