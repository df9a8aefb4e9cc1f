"use client";

import { useMutation } from "@tanstack/react-query";
import { Plus, X } from "lucide-react";
import { type ChangeEvent, type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button, IconButton } from "@/components/ui/button";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { ID_INPUT } from "@/components/ui/id-input";
import { Input, Select, Textarea } from "@/components/ui/input";
import { toast } from "@/components/ui/toast";
import { type AttributeDraft, changesBetween, draftsOf } from "./attribute-drafts";
import type { Profile } from "./player-actions";
import { optionsOf } from "./player-labels";

const TYPES = optionsOf({ text: "Text", number: "Number", boolean: "Yes or no", list: "List" });
const YES_OR_NO = optionsOf({ false: "No", true: "Yes" });

interface RowProps {
  draft: AttributeDraft;
  number: number;
  /** Null removes the row. */
  onChange: (draft: AttributeDraft | null) => void;
}

function AttributeRow({ draft, number, onChange }: RowProps): ReactNode {
  const control = (field: keyof AttributeDraft, label: string) => ({
    "aria-label": `${label} of attribute ${number}`,
    value: draft[field],
    onChange: ({ target }: ChangeEvent<{ value: string }>) => onChange({ ...draft, [field]: target.value }),
  });
  const value = control("text", "Value");
  return (
    <div className="grid grid-cols-[minmax(0,1fr)_7rem_auto] items-start gap-2 sm:grid-cols-[12rem_7rem_minmax(0,1fr)_auto]">
      <Input {...ID_INPUT} placeholder="Name" {...control("name", "Name")} />
      <Select options={TYPES} {...control("type", "Type")} />
      <div className="max-sm:order-last max-sm:col-span-2 max-sm:mb-2">
        {draft.type === "list" && <Textarea placeholder="One item a line" {...value} />}
        {draft.type === "number" && <Input type="number" step="any" required {...value} />}
        {draft.type === "boolean" && <Select options={YES_OR_NO} {...value} />}
        {draft.type === "text" && <Input placeholder="Value" maxLength={LIMITS.attributeTextLength} {...value} />}
      </div>
      <IconButton icon={X} label={`Remove attribute ${number}`} onClick={() => onChange(null)} />
    </div>
  );
}

export function EditProfileDialog({ player, onClose }: { player: Profile; onClose: () => void }): ReactNode {
  const [opened] = useState({ name: player.name, drafts: draftsOf(player.attributes) });
  const [name, setName] = useState(opened.name);
  const [drafts, setDrafts] = useState(opened.drafts);
  const save = useMutation(useTRPC().players.save.mutationOptions({ onSuccess: () => toast("Profile saved") }));
  const submit = (): Promise<unknown> =>
    save.mutateAsync({
      id: player.id,
      name: name === opened.name ? undefined : name,
      attributes: changesBetween(opened.drafts, drafts),
    });
  return (
    <FormDialog wide title={`Edit “${opened.name}”`} submitLabel="Save profile" onClose={onClose} onSubmit={submit}>
      <Field label="Name">
        <Input required maxLength={LIMITS.nameLength} value={name} onChange={(event) => setName(event.target.value)} />
      </Field>
      <fieldset className="min-w-0 space-y-2">
        <legend className="text-[13px] font-medium">Custom data</legend>
        {drafts.map((draft, index) => (
          <AttributeRow
            key={index}
            draft={draft}
            number={index + 1}
            onChange={(changed) => setDrafts(drafts.flatMap((old, place) => (place === index ? (changed ?? []) : old)))}
          />
        ))}
        <Button
          size="sm"
          icon={Plus}
          disabled={drafts.length >= LIMITS.attributesPerPlayer}
          onClick={() => setDrafts([...drafts, { name: "", type: "text", text: "" }])}
        >
          Add attribute
        </Button>
      </fieldset>
    </FormDialog>
  );
}
