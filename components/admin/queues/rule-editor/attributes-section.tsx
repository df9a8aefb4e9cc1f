"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { ID_INPUT } from "@/components/ui/id-input";
import { Input, Select } from "@/components/ui/input";
import { type Fields, listAt } from "./draft";
import { useConfigForm } from "./form-context";
import { ChoiceSetting, OwnFault, RemoveButton, Row, TypedSetting } from "./settings";

const TYPES = [
  ["number", "Number"],
  ["choice", "Choice"],
  ["text", "Text"],
  ["list", "List"],
] as const;

export function AttributesSection(): ReactNode {
  const { draft, readOnly } = useConfigForm();
  const [adding, setAdding] = useState(false);
  const attributes = Object.entries((draft.attributes ?? {}) as Record<string, Fields>);
  return (
    <Card
      flush
      title="Attributes"
      description="What the rules can read about a player, besides the built-in rating."
      actions={
        !readOnly && (
          <Button
            size="sm"
            icon={Plus}
            disabled={attributes.length >= LIMITS.attributesPerQueue}
            onClick={() => setAdding(true)}
          >
            Add attribute
          </Button>
        )
      }
    >
      {attributes.length === 0 && <p className="p-4 text-muted">None are declared.</p>}
      <div className="divide-y">
        {attributes.map(([name, declaration]) => (
          <AttributeForm key={name} name={name} declaration={declaration} />
        ))}
      </div>
      {adding && (
        <NewAttributeDialog taken={["rating", ...attributes.map(([name]) => name)]} onClose={() => setAdding(false)} />
      )}
    </Card>
  );
}

function AttributeForm({ name, declaration }: { name: string; declaration: Fields }): ReactNode {
  const { set } = useConfigForm();
  const path = ["attributes", name];
  const { type, source } = declaration;
  const values = listAt(declaration, ["values"]).map(String);
  // A default of the old type means nothing in the new one.
  const retype = (chosen: unknown): void =>
    set(path, {
      type: chosen,
      ...(hasValues(chosen) && values.length > 0 && { values }),
      ...(source !== undefined && { source }),
    });
  return (
    <div role="group" aria-label={`Attribute ${name}`} className="space-y-1 p-4 pt-2">
      <div className="flex min-h-8 items-center justify-between">
        <h3 className="font-semibold wrap-anywhere">{name}</h3>
        <RemoveButton path={path} label={`Remove attribute ${name}`} />
      </div>
      <Row>
        <ChoiceSetting path={[...path, "type"]} label="Type" options={[...TYPES]} onChoose={retype} />
        <ChoiceSetting
          path={[...path, "source"]}
          label="Comes from"
          fallback="profile"
          options={[
            ["profile", "The profile"],
            ["player", "The player"],
          ]}
        />
        {hasValues(type) && (
          <TypedSetting
            path={[...path, "values"]}
            label="Values"
            form="texts"
            wide
            placeholder={type === "list" ? "Any" : "bronze, silver, gold"}
            hint={type === "choice" ? "Separated by commas, lowest first." : "Separated by commas."}
          />
        )}
        {type === "choice" ? (
          <ChoiceSetting
            path={[...path, "default"]}
            label="Default"
            options={[[undefined, "None"], ...values.map((value) => [value, value] as const)]}
          />
        ) : (
          <TypedSetting
            path={[...path, "default"]}
            label="Default"
            placeholder="None"
            wide={type === "list"}
            form={type === "list" ? "texts" : type === "text" ? "text" : "number"}
          />
        )}
        <OwnFault path={path} />
      </Row>
    </div>
  );
}

function hasValues(type: unknown): boolean {
  return type === "choice" || type === "list";
}

function NewAttributeDialog({ taken, onClose }: { taken: string[]; onClose: () => void }): ReactNode {
  const { set } = useConfigForm();
  const [name, setName] = useState("");
  const [type, setType] = useState("number");
  const isTaken = taken.includes(name) || name in Object.prototype;
  return (
    <FormDialog
      title="Add an attribute"
      submitLabel="Add attribute"
      disabled={isTaken}
      onClose={onClose}
      onSubmit={() => set(["attributes", name], { type })}
    >
      <Field label="Name" hint="As profiles and tickets spell it." error={isTaken ? "This name is taken." : undefined}>
        <Input {...ID_INPUT} value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      <Field label="Type">
        <Select
          value={type}
          onChange={({ target }) => setType(target.value)}
          options={TYPES.map(([value, label]) => ({ value, label }))}
        />
      </Field>
    </FormDialog>
  );
}
