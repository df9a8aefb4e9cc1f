"use client";

import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Checkbox } from "@/components/ui/checkbox";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import type { Scope } from "@/server/core/actor";
import { SCOPE_WORDS } from "./roles";

export type NewKey = Outputs["apiKeys"]["create"];

/** What a game's backend needs to create players and mint their tokens. */
const BACKEND_SCOPES: Scope[] = ["game", "profiles"];

export function KeyDialog({
  onCreated,
  onClose,
}: {
  onCreated: (key: NewKey) => void;
  onClose: () => void;
}): ReactNode {
  const [name, setName] = useState("");
  const [scopes, setScopes] = useState(BACKEND_SCOPES);
  const create = useMutation(useTRPC().apiKeys.create.mutationOptions());
  return (
    <FormDialog
      title="New API key"
      submitLabel="Create key"
      disabled={scopes.length === 0}
      onSubmit={() => create.mutateAsync({ name, scopes }).then(onCreated)}
      onClose={onClose}
    >
      <Field label="Name" hint="Say what uses it. The audit log shows this name.">
        <Input required maxLength={LIMITS.nameLength} value={name} onChange={(event) => setName(event.target.value)} />
      </Field>
      <fieldset className="space-y-2">
        <legend className="text-[13px] font-medium">Scopes</legend>
        {(Object.keys(SCOPE_WORDS) as Scope[]).map((scope) => (
          <Checkbox
            key={scope}
            label={scope}
            hint={SCOPE_WORDS[scope]}
            checked={scopes.includes(scope)}
            onChange={(isOn) => setScopes(isOn ? [...scopes, scope] : scopes.filter((other) => other !== scope))}
          />
        ))}
      </fieldset>
    </FormDialog>
  );
}
