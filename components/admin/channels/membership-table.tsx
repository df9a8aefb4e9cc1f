"use client";

import { useMutation } from "@tanstack/react-query";
import { Pencil, UserMinus } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import type { JsonObject } from "@/client/channel-protocol";
import { adminPath } from "@/components/admin/shell/links";
import { useCan } from "@/components/admin/shell/signed-in";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button, IconButton } from "@/components/ui/button";
import { type Column, DataTable, type DataTableProps } from "@/components/ui/data-table";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { formatCount, NONE } from "@/components/ui/format";
import { JsonField } from "@/components/ui/json-field";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { type Membership, removalEffect } from "./kinds";

/** JSON on one line, cut off where the cell ends. */
export function BriefJson({ value }: { value: unknown }): ReactNode {
  const text = JSON.stringify(value);
  if (text === undefined || text === "null" || text === "{}") return <span className="text-muted">{NONE}</span>;
  return (
    <code title={text} className="block max-w-32 truncate font-mono text-xs md:max-w-md">
      {text}
    </code>
  );
}

export function PlayerLink({ id, name }: { id: string; name: string | null }): ReactNode {
  return (
    <Link
      href={adminPath("players", id)}
      prefetch={false}
      title={id}
      className="font-medium wrap-anywhere hover:text-accent"
    >
      {name ?? id}
    </Link>
  );
}

function EditDialog({ membership, onClose }: { membership: Membership; onClose: () => void }): ReactNode {
  const { channel, playerId, name } = membership;
  const [custom, setCustom] = useState<unknown>(membership.custom);
  const save = useMutation(useTRPC().memberships.set.mutationOptions({ onSuccess: () => toast("Membership saved") }));
  return (
    <FormDialog
      title="Edit membership"
      description={`${name} in ${channel}`}
      submitLabel="Save"
      onClose={onClose}
      onSubmit={() => save.mutateAsync({ id: channel, playerId, custom: custom as JsonObject })}
    >
      <JsonField label="Custom data" hint="The channel's members can read it." value={custom} onChange={setCustom} />
    </FormDialog>
  );
}

function RemoveDialog({ memberships, onClose }: { memberships: Membership[]; onClose: () => void }): ReactNode {
  const remove = useMutation(useTRPC().memberships.removeMany.mutationOptions());
  const channels = [...new Set(memberships.map(({ channel }) => channel))];
  const players = [...new Map(memberships.map(({ playerId, name }) => [playerId, name])).values()];
  const named = (names: string[], noun: string): string =>
    names.length <= 3 ? names.join(", ") : formatCount(names.length, noun);

  const confirm = async (note: string | undefined): Promise<void> => {
    for (const id of channels) {
      const playerIds = memberships.filter(({ channel }) => channel === id).map(({ playerId }) => playerId);
      await remove.mutateAsync({ id, playerIds, note });
    }
    toast(`Removed ${formatCount(memberships.length, "membership")}`);
  };
  return (
    <ConfirmDialog
      action="Remove"
      target={named(players, "player")}
      description={`From ${named(channels, "channel")}. ${removalEffect(channels)}`}
      note="optional"
      onConfirm={confirm}
      onClose={onClose}
    />
  );
}

type Side = "channel" | "player";

const LEAD_COLUMNS: Record<Side, Column<Membership>> = {
  channel: { header: "Player", cell: ({ playerId, name }) => <PlayerLink id={playerId} name={name} /> },
  player: {
    header: "Channel",
    cell: ({ channel }) => (
      <Link
        href={adminPath("channels", channel)}
        prefetch={false}
        className="font-medium wrap-anywhere hover:text-accent"
      >
        {channel}
      </Link>
    ),
  },
};

type Props = Pick<DataTableProps<Membership>, "query" | "paging" | "title" | "description" | "actions" | "empty"> & {
  /** Whose page it is on. */
  side: Side;
};

/** Memberships from either side, with editing and removal for those who may moderate. */
export function MembershipTable({ side, ...table }: Props): ReactNode {
  const mayModerate = useCan("moderate");
  const [editing, setEditing] = useState<Membership>();
  const [removing, setRemoving] = useState<Membership[]>();
  const nameOf = (row: Membership): string => (side === "channel" ? row.name : row.channel);

  const buttons: Column<Membership> = {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: (row) => (
      <>
        <IconButton icon={Pencil} label={`Edit ${nameOf(row)}`} onClick={() => setEditing(row)} />
        <IconButton icon={UserMinus} label={`Remove ${nameOf(row)}`} onClick={() => setRemoving([row])} />
      </>
    ),
  };
  const removeSelected = (rows: Membership[]): ReactNode => (
    <Button size="sm" variant="danger" icon={UserMinus} onClick={() => setRemoving(rows)}>
      Remove selected
    </Button>
  );
  return (
    <>
      <DataTable
        {...table}
        label={side === "channel" ? "Members" : "Memberships"}
        rowKey={({ channel, playerId }) => `${channel} ${playerId}`}
        rowName={nameOf}
        columns={[
          LEAD_COLUMNS[side],
          { header: "Custom data", secondary: true, cell: ({ custom }) => <BriefJson value={custom} /> },
          { header: "Since", secondary: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
          ...(mayModerate ? [buttons] : []),
        ]}
        bulkActions={mayModerate ? removeSelected : undefined}
      />
      {editing && <EditDialog membership={editing} onClose={() => setEditing(undefined)} />}
      {removing && <RemoveDialog memberships={removing} onClose={() => setRemoving(undefined)} />}
    </>
  );
}
