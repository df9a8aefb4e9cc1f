"use client";

import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { NamesField, splitNames } from "@/components/admin/channels/names-field";
import { PlayersField } from "@/components/admin/channels/players-field";
import { type Inputs, useTRPC } from "@/components/admin/shell/trpc";
import { Checkbox } from "@/components/ui/checkbox";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input, Select } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { toast } from "@/components/ui/toast";

type Permission = Inputs["grants"]["create"]["permissions"][number];

const ON_CHANNELS = {
  read: "Subscribe, history and presence",
  write: "Publish, signal and fire",
  get: "Read its name and custom data",
  manage: "Add and remove members",
  update: "Set its name and custom data",
  join: "Become a member",
  delete: "Delete it, or its messages",
};

const TARGETS: Record<string, { label: string; hint?: string; permissions: Partial<Record<Permission, string>> }> = {
  channels: { label: "Channels", hint: "Names, or wildcards such as clan.*", permissions: ON_CHANNELS },
  groups: {
    label: "Groups",
    hint: "Group ids.",
    permissions: { read: "Subscribe to all its channels", manage: "Add and remove channels" },
  },
  profiles: {
    label: "Profiles",
    hint: "The ids of the players whose profiles these are.",
    permissions: {
      get: "Read it, and follow its changes",
      update: "Set its name and player attributes",
      delete: "Erase the player",
    },
  },
  everything: { label: "Everything", permissions: ON_CHANNELS },
};

const DURATIONS = [
  { value: "60", label: "1 hour" },
  { value: "1440", label: "1 day" },
  { value: "10080", label: "1 week" },
  { value: "43200", label: "30 days" },
  { value: "525600", label: "1 year" },
  { value: "0", label: "For ever" },
];

const AUDIENCES = [
  { value: "named", label: "Named players" },
  { value: "everyone", label: "Everyone" },
];

export function GrantDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [form, setForm] = useState({
    kind: "channels",
    names: "",
    audience: "named",
    players: "",
    minutes: "1440",
    note: "",
  });
  const [ticked, setTicked] = useState<Permission[]>(["read"]);
  const create = useMutation(useTRPC().grants.create.mutationOptions({ onSuccess: () => toast("Grant created") }));
  const set = (changes: Partial<typeof form>): void => setForm({ ...form, ...changes });

  const target = TARGETS[form.kind]!;
  const offered = Object.entries(target.permissions) as [Permission, string][];
  const permissions = ticked.filter((permission) => permission in target.permissions);
  const [onAll, toAll] = [form.kind === "everything", form.audience === "everyone"];
  const submit = (): Promise<unknown> =>
    create.mutateAsync({
      ...(onAll ? {} : { [form.kind]: splitNames(form.names) }),
      players: toAll ? undefined : splitNames(form.players),
      everyone: onAll || toAll,
      permissions,
      ttlMinutes: Number(form.minutes),
      note: form.note.trim() || undefined,
    });

  return (
    <FormDialog
      wide
      title="New grant"
      submitLabel="Grant"
      disabled={permissions.length === 0}
      onClose={onClose}
      onSubmit={submit}
    >
      <div className="grid gap-4 sm:grid-cols-2">
        <div className="space-y-3">
          <Field label="Grant on">
            <Select
              options={Object.entries(TARGETS).map(([value, { label }]) => ({ value, label }))}
              value={form.kind}
              onChange={(event) => set({ kind: event.target.value })}
            />
          </Field>
          {!onAll && (
            <NamesField
              label={target.label}
              hint={target.hint}
              value={form.names}
              onChange={(names) => set({ names })}
              required
            />
          )}
        </div>
        <div className="space-y-3">
          <Field label="Grant to">
            <Select
              options={AUDIENCES}
              value={form.audience}
              onChange={(event) => set({ audience: event.target.value })}
            />
          </Field>
          {!toAll && <PlayersField value={form.players} onChange={(players) => set({ players })} />}
        </div>
      </div>
      <fieldset>
        <legend className="mb-1.5 text-[13px] font-medium">Permissions</legend>
        <div className="grid gap-2 sm:grid-cols-3">
          {offered.map(([permission, hint]) => (
            <Checkbox
              key={permission}
              label={permission}
              hint={hint}
              checked={permissions.includes(permission)}
              onChange={(on) =>
                setTicked(on ? [...ticked, permission] : ticked.filter((other) => other !== permission))
              }
            />
          ))}
        </div>
      </fieldset>
      <div className="grid gap-4 sm:grid-cols-2">
        <Field label="Lasts">
          <Select options={DURATIONS} value={form.minutes} onChange={(event) => set({ minutes: event.target.value })} />
        </Field>
        <Field label="Note">
          <Input
            value={form.note}
            onChange={(event) => set({ note: event.target.value })}
            maxLength={LIMITS.noteLength}
          />
        </Field>
      </div>
      {onAll && (
        <Notice tone="warning">
          This covers every channel, group and profile. “read” opens every match’s chat, “update” lets{" "}
          {toAll ? "any player" : "these players"} rename anyone, and “delete” lets them erase anyone.
        </Notice>
      )}
    </FormDialog>
  );
}
