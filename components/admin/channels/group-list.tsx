"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Layers, Pencil, Trash2 } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { adminPath } from "@/components/admin/shell/links";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE_LIST, type Outputs, useTRPC, useTRPCClient } from "@/components/admin/shell/trpc";
import { IconButton } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { SearchInput, useUrlFilters } from "@/components/ui/filters";
import { formatNumber } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { NameField, NamesField, splitNames } from "./names-field";

type Group = Outputs["groups"]["get"];

const CHANNELS_SHOWN = 6;

export function GroupDialog({ group, onClose }: { group?: Group; onClose: () => void }): ReactNode {
  const client = useTRPCClient();
  const [id, setId] = useState(group?.id ?? "");
  const [channels, setChannels] = useState(group?.channels.join("\n") ?? "");
  const save = useMutation(useTRPC().groups.save.mutationOptions({ onSuccess: () => toast("Group saved") }));

  const submit = async (): Promise<void> => {
    const taken = !group && (await client.groups.get.query({ id: id.trim() })).channels.length > 0;
    if (taken) throw new Error("A group has this id already. Edit that one, or choose another id.");
    await save.mutateAsync({ id: id.trim(), channels: splitNames(channels) });
  };
  return (
    <FormDialog
      title={group ? "Edit group" : "New group"}
      description={group?.id}
      submitLabel={group ? "Save" : "Create"}
      onClose={onClose}
      onSubmit={submit}
    >
      {!group && <NameField label="Id" value={id} onChange={setId} />}
      <NamesField
        label="Channels"
        hint="One a line. Whoever may read the group receives all of them."
        rows={6}
        value={channels}
        onChange={setChannels}
        required
      />
    </FormDialog>
  );
}

function GroupChannels({ channels }: Group): ReactNode {
  const more = channels.length - CHANNELS_SHOWN;
  return (
    <div className="flex flex-wrap gap-x-3 gap-y-1 py-1">
      {channels.slice(0, CHANNELS_SHOWN).map((channel) => (
        <Link key={channel} href={adminPath("channels", channel)} prefetch={false} className="link wrap-anywhere">
          {channel}
        </Link>
      ))}
      {more > 0 && <span className="text-muted">and {formatNumber(more)} more</span>}
    </div>
  );
}

export function GroupList(): ReactNode {
  const trpc = useTRPC();
  const [{ search }, setFilters] = useUrlFilters({ search: "" });
  const paging = usePaging(search);
  const query = useQuery(trpc.groups.list.queryOptions({ search, cursor: paging.cursor }, LIVE_LIST));
  const remove = useMutation(trpc.groups.delete.mutationOptions({ onSuccess: () => toast("Group deleted") }));
  const [editing, setEditing] = useState<Group>();
  const [deleting, setDeleting] = useState<Group>();
  const mayOperate = useCan("operate");

  const buttons: Column<Group> = {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: (group) => (
      <>
        <IconButton icon={Pencil} label={`Edit ${group.id}`} onClick={() => setEditing(group)} />
        <IconButton icon={Trash2} label={`Delete ${group.id}`} onClick={() => setDeleting(group)} />
      </>
    ),
  };
  return (
    <>
      <DataTable
        label="Groups"
        query={query}
        paging={paging}
        rowKey={({ id }) => id}
        columns={[
          { header: "Group", cell: ({ id }) => <span className="font-medium wrap-break-word">{id}</span> },
          { header: "Channels", cell: (group) => <GroupChannels {...group} /> },
          ...(mayOperate ? [buttons] : []),
        ]}
        toolbar={
          <SearchInput
            label="Search groups"
            maxLength={LIMITS.channelNameLength}
            value={search}
            onChange={(text) => setFilters({ search: text })}
          />
        }
        empty={
          <EmptyState icon={Layers} title={search ? "No group matches" : "No groups yet"}>
            {!search && "A group lets a client subscribe to many channels by one name."}
          </EmptyState>
        }
      />
      {editing && <GroupDialog group={editing} onClose={() => setEditing(undefined)} />}
      {deleting && (
        <ConfirmDialog
          action="Delete group"
          target={deleting.id}
          description="Its subscribers stop receiving its channels. The channels themselves stay."
          note="optional"
          onConfirm={(note) => remove.mutateAsync({ id: deleting.id, note })}
          onClose={() => setDeleting(undefined)}
        />
      )}
    </>
  );
}
