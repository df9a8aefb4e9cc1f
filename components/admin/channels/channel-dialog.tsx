"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import type { JsonObject } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { adminPath } from "@/components/admin/shell/links";
import { useTRPC } from "@/components/admin/shell/trpc";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { JsonField } from "@/components/ui/json-field";
import { toast } from "@/components/ui/toast";
import { type Channel, customOrNothing } from "./kinds";
import { NameField } from "./names-field";

/** Edits a channel, or without one makes a new one and opens it. */
export function ChannelDialog({ channel, onClose }: { channel?: Channel; onClose: () => void }): ReactNode {
  const router = useRouter();
  const [id, setId] = useState(channel?.id ?? "");
  const [name, setName] = useState(channel?.name ?? "");
  const [custom, setCustom] = useState<unknown>(channel?.custom ?? {});
  const [announceMax, setAnnounceMax] = useState(String(channel?.announceMax ?? ""));
  const save = useMutation(useTRPC().channels.save.mutationOptions());

  const submit = async (): Promise<void> => {
    // The id may be taken, and then a field that was left empty must not wipe what that channel has.
    const unset = channel ? null : undefined;
    const saved = await save.mutateAsync({
      id: id.trim(),
      name: name.trim() || unset,
      custom: channel ? (custom as JsonObject) : customOrNothing(custom),
      announceMax: announceMax === "" ? unset : Number(announceMax),
    });
    toast("Channel saved");
    if (!channel) router.push(adminPath("channels", saved.id));
  };
  return (
    <FormDialog
      title={channel ? "Edit channel" : "New channel"}
      description={channel?.id}
      submitLabel={channel ? "Save" : "Create"}
      onClose={onClose}
      onSubmit={submit}
    >
      {!channel && (
        <NameField
          label="Id"
          hint="What clients subscribe to. The wildcard clan.* covers clan.red."
          value={id}
          onChange={setId}
        />
      )}
      <Field label="Display name">
        <Input value={name} onChange={(event) => setName(event.target.value)} maxLength={LIMITS.nameLength} />
      </Field>
      <JsonField label="Custom data" rows={5} value={custom} onChange={setCustom} />
      <Field
        label="Announce each join up to"
        hint="With more present, joins and leaves are summed up every 5 s. Empty for the default."
      >
        <Input
          type="number"
          min={0}
          unit="players"
          value={announceMax}
          onChange={(event) => setAnnounceMax(event.target.value)}
        />
      </Field>
    </FormDialog>
  );
}
