"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { ID_INPUT } from "@/components/ui/id-input";
import { Input } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { toast } from "@/components/ui/toast";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { adminPath } from "../shell/links";
import { useCan } from "../shell/signed-in";
import { useTRPC } from "../shell/trpc";
import type { QueueSummary } from "./queue-labels";
import { TEMPLATES } from "./templates";

function suggestId(name: string): string {
  const words =
    name
      .toLowerCase()
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .match(/[a-z0-9]+/g) ?? [];
  return words.join("-").slice(0, LIMITS.idLength);
}

interface CreateProps {
  title: string;
  initialName?: string;
  /** Undefined while it loads. */
  config: QueueConfigInput | undefined;
  note: string;
  wide?: boolean;
  onClose: () => void;
  children?: ReactNode;
}

function CreateDialog({ initialName = "", config, note, children, ...dialog }: CreateProps): ReactNode {
  const router = useRouter();
  const save = useMutation(useTRPC().queues.save.mutationOptions());
  const [name, setName] = useState(initialName.slice(0, LIMITS.nameLength));
  const [typedId, setTypedId] = useState<string>();
  const id = typedId ?? suggestId(name);
  const create = async (): Promise<void> => {
    await save.mutateAsync({ id, config: Object.assign({ name }, config, { name }), ifVersion: 0, note });
    toast(`Created ${name}`);
    router.push(`${adminPath("queues", id)}?tab=rules`);
  };
  return (
    <FormDialog {...dialog} submitLabel="Create queue" disabled={!config} onSubmit={create}>
      <div className={dialog.wide ? "grid gap-4 sm:grid-cols-2" : "space-y-4"}>
        <Field label="Name" hint="Players see it in the lobby.">
          <Input required maxLength={LIMITS.nameLength} value={name} onChange={({ target }) => setName(target.value)} />
        </Field>
        <Field label="Id" hint="Games join by it. It cannot be changed.">
          <Input {...ID_INPUT} value={id} onChange={({ target }) => setTypedId(target.value)} />
        </Field>
      </div>
      {children}
    </FormDialog>
  );
}

export function NewQueueDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [chosen, setChosen] = useState(TEMPLATES[0]!);
  return (
    <CreateDialog
      wide
      title="New queue"
      config={chosen.config}
      note={`From the template “${chosen.name}”`}
      onClose={onClose}
    >
      <fieldset className="grid gap-2 sm:grid-cols-2">
        <legend className="mb-1 text-[13px] font-medium">Start from</legend>
        {TEMPLATES.map((template) => (
          <label
            key={template.name}
            className="flex cursor-pointer gap-2.5 rounded-lg border p-3 hover:bg-canvas has-checked:border-accent has-checked:bg-accent-soft"
          >
            <input
              type="radio"
              name="template"
              checked={template === chosen}
              onChange={() => setChosen(template)}
              className="mt-0.5 size-4 shrink-0 accent-accent"
            />
            <span className="font-medium">
              {template.name} <span className="block text-xs font-normal text-muted">{template.description}</span>
            </span>
          </label>
        ))}
      </fieldset>
    </CreateDialog>
  );
}

export function CloneQueueDialog({ queue, onClose }: { queue: QueueSummary; onClose: () => void }): ReactNode {
  const config = useQuery(useTRPC().queues.get.queryOptions({ id: queue.id })).data?.config;
  const losesAllocator = !useCan("admin") && config?.session?.url !== undefined;
  return (
    <CreateDialog
      title={`Clone “${queue.name}”`}
      initialName={`${queue.name} copy`}
      config={losesAllocator ? { ...config, session: undefined } : config}
      note={`Cloned from ${queue.id}`}
      onClose={onClose}
    >
      <Notice>
        The copy has the same configuration, and ratings of its own.
        {losesAllocator && " It uses local sessions, because only an admin can set an allocator's address."}
      </Notice>
    </CreateDialog>
  );
}
