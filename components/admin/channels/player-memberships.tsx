"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { MessagesSquare, Plus } from "lucide-react";
import { type ReactNode, useId, useState } from "react";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE_LIST, useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { FormDialog } from "@/components/ui/dialog";
import { JsonField } from "@/components/ui/json-field";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { customOrNothing } from "./kinds";
import { MembershipTable } from "./membership-table";
import { NameField } from "./names-field";

function AddDialog({ playerId, onClose }: { playerId: string; onClose: () => void }): ReactNode {
  const trpc = useTRPC();
  const listId = useId();
  const [channel, setChannel] = useState("");
  const [custom, setCustom] = useState<unknown>({});
  const known = useQuery(trpc.channels.list.queryOptions({ search: channel, limit: 8 }));
  const add = useMutation(trpc.memberships.set.mutationOptions({ onSuccess: () => toast("Membership added") }));
  return (
    <FormDialog
      title="Add to a channel"
      submitLabel="Add"
      onClose={onClose}
      onSubmit={() => add.mutateAsync({ id: channel.trim(), playerId, custom: customOrNothing(custom) })}
    >
      <NameField
        label="Channel"
        hint="A new name makes a new channel."
        list={listId}
        value={channel}
        onChange={setChannel}
      />
      <datalist id={listId}>
        {known.data?.items.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </datalist>
      <JsonField label="Custom data" rows={3} value={custom} onChange={setCustom} />
    </FormDialog>
  );
}

/** A card for a player's page. */
export function PlayerMemberships({ playerId }: { playerId: string }): ReactNode {
  const paging = usePaging(playerId);
  const query = useQuery(
    useTRPC().memberships.ofPlayer.queryOptions({ id: playerId, cursor: paging.cursor }, LIVE_LIST),
  );
  const [adding, setAdding] = useState(false);
  const mayModerate = useCan("moderate");
  return (
    <>
      <MembershipTable
        side="player"
        title="Memberships"
        query={query}
        paging={paging}
        actions={
          mayModerate && (
            <Button size="sm" icon={Plus} onClick={() => setAdding(true)}>
              Add to a channel
            </Button>
          )
        }
        empty={
          <EmptyState icon={MessagesSquare} title="Not in any channel">
            A party, a ready check and a match each bring one.
          </EmptyState>
        }
      />
      {adding && <AddDialog playerId={playerId} onClose={() => setAdding(false)} />}
    </>
  );
}
