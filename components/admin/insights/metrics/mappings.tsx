"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Cable, Pencil, Plus, Trash } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button, IconButton } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { ID_INPUT } from "@/components/ui/id-input";
import { EmptyState } from "@/components/ui/states";
import { TextField } from "@/components/ui/text-field";
import { toast } from "@/components/ui/toast";
import { idFrom } from "@/components/ui/typed-values";
import { useCan } from "../../shell/signed-in";
import { LIVE, type Outputs, useTRPC } from "../../shell/trpc";
import { faultFinder, faultsOf } from "./faults";

type Mapping = Outputs["eventMappings"]["list"]["items"][number];

const COLUMNS: Column<Mapping>[] = [
  { header: "Channel", cell: ({ channel }) => <code className="text-xs">{channel}</code> },
  {
    header: "Message type",
    secondary: true,
    cell: ({ messageType }) => messageType ?? <span className="text-muted">Any</span>,
  },
  { header: "Becomes the event", cell: ({ event }) => <code className="text-xs">{event}</code> },
];

export function Mappings(): ReactNode {
  const { eventMappings } = useTRPC();
  const canOperate = useCan("operate");
  const query = useQuery(eventMappings.list.queryOptions(undefined, LIVE));
  const remove = useMutation(eventMappings.delete.mutationOptions({ onSuccess: () => toast("Deleted the mapping") }));
  const [open, setOpen] = useState<{ edit: Partial<Mapping> } | { delete: Mapping }>();
  const close = (): void => setOpen(undefined);

  const buttons = (mapping: Mapping): ReactNode => (
    <>
      <IconButton
        icon={Pencil}
        label={`Edit the mapping of ${mapping.channel}`}
        onClick={() => setOpen({ edit: mapping })}
      />
      <IconButton
        icon={Trash}
        label={`Delete the mapping of ${mapping.channel}`}
        onClick={() => setOpen({ delete: mapping })}
      />
    </>
  );
  return (
    <>
      <DataTable
        label="Channel mappings"
        title="Channel mappings"
        description="Each message published or fired on a mapped channel is also recorded as an event."
        actions={
          canOperate && (
            <Button size="sm" icon={Plus} onClick={() => setOpen({ edit: {} })}>
              New mapping
            </Button>
          )
        }
        query={query}
        columns={
          canOperate ? [...COLUMNS, { header: "Actions", hideHeader: true, align: "right", cell: buttons }] : COLUMNS
        }
        rowKey={({ id }) => id}
        empty={
          <EmptyState icon={Cable} title="No mappings">
            Map a channel to measure what your game sends on it, such as scores.
          </EmptyState>
        }
      />
      {open && "edit" in open && (
        <MappingDialog mapping={open.edit} takenIds={query.data?.items.map(({ id }) => id) ?? []} onClose={close} />
      )}
      {open && "delete" in open && (
        <ConfirmDialog
          action="Delete mapping"
          target={open.delete.channel}
          description={`Its messages no longer become ${open.delete.event} events.`}
          onConfirm={() => remove.mutateAsync({ id: open.delete.id })}
          onClose={close}
        />
      )}
    </>
  );
}

function MappingDialog({
  mapping,
  takenIds,
  onClose,
}: {
  mapping: Partial<Mapping>;
  takenIds: string[];
  onClose: () => void;
}): ReactNode {
  const save = useMutation(
    useTRPC().eventMappings.save.mutationOptions({ onSuccess: () => toast("Saved the mapping") }),
  );
  const [channel, setChannel] = useState(mapping.channel ?? "");
  const [messageType, setMessageType] = useState(mapping.messageType ?? "");
  const [event, setEvent] = useState(mapping.event ?? "");
  const faultAt = faultFinder(faultsOf(save.error));
  const id = mapping.id ?? idFrom(event, takenIds, "mapping");
  return (
    <FormDialog
      title={mapping.id ? "Edit mapping" : "New mapping"}
      submitLabel="Save mapping"
      onSubmit={() => save.mutateAsync({ id, channel: channel.trim(), messageType: messageType.trim() || null, event })}
      onClose={onClose}
    >
      <TextField
        required
        label="Channel"
        hint="A channel, or a wildcard such as match.*"
        maxLength={LIMITS.channelNameLength}
        error={faultAt("channel")}
        value={channel}
        onChange={setChannel}
      />
      <TextField
        label="Message type"
        hint="Optional. Only messages of this type."
        error={faultAt("messageType")}
        value={messageType}
        onChange={setMessageType}
      />
      <TextField
        {...ID_INPUT}
        label="Event"
        hint="The message is the event's data."
        placeholder="round.scored"
        error={faultAt("event")}
        value={event}
        onChange={setEvent}
      />
    </FormDialog>
  );
}
