import { type ReactNode, useId, useState } from "react";
import { type AttributeValue, LIMITS } from "@/client";
import { Field } from "@/components/ui/field";
import { Input, Select } from "@/components/ui/input";
import { LARGE_CONTROL, Pill } from "../scenery";
import { labelOf } from "../words";
import type { Declared } from "./choices";

interface Props {
  declared: Declared;
  value: AttributeValue | undefined;
  onChange: (value: AttributeValue | undefined) => void;
  /** Offers to have no value, under this name. */
  unset?: string;
}

const MOST_PILLS = 4;

/** The control for one attribute that a queue lets players set. */
export function AttributeField(props: Props): ReactNode {
  const { declared, value, onChange, unset } = props;
  const { name, type, values } = declared;
  if (!values) return <TypedField {...props} />;
  if (type === "list" || values.length <= MOST_PILLS) return <Pills {...props} values={values} />;
  const options = values.map((one) => ({ value: one, label: labelOf(one) }));
  return (
    <Field label={labelOf(name)}>
      <Select
        className={LARGE_CONTROL}
        options={unset ? [{ value: "", label: unset }, ...options] : options}
        value={String(value ?? "")}
        onChange={(event) => onChange(event.target.value || undefined)}
      />
    </Field>
  );
}

function Pills({ declared, values, value, onChange, unset }: Props & { values: string[] }): ReactNode {
  const group = useId();
  const isList = declared.type === "list";
  const chosen = [value ?? []].flat();
  const toggle = (item: string): void => {
    const items = values.filter((one) => (one === item) !== chosen.includes(one));
    onChange(unset && items.length === 0 ? undefined : items);
  };
  return (
    <fieldset className={isList || values.length + Number(Boolean(unset)) > 2 ? "col-span-full min-w-0" : "min-w-0"}>
      <legend className="mb-1 text-[13px] font-medium">
        {labelOf(declared.name)} {isList && <span className="font-normal text-muted">(choose any)</span>}
      </legend>
      <div className="flex flex-wrap gap-2">
        {unset && (
          <Pill
            type={isList ? "checkbox" : "radio"}
            name={group}
            checked={value === undefined}
            onChange={() => onChange(undefined)}
          >
            {unset}
          </Pill>
        )}
        {values.map((item) => (
          <Pill
            key={item}
            type={isList ? "checkbox" : "radio"}
            name={group}
            checked={chosen.includes(item)}
            onChange={() => (isList ? toggle(item) : onChange(item))}
          >
            {labelOf(item)}
          </Pill>
        ))}
      </div>
    </fieldset>
  );
}

function TypedField({ declared: { name, type }, value, onChange, unset }: Props): ReactNode {
  // What is being typed, such as "1." or "en, ", is not yet what the value reads as.
  const [draft, setDraft] = useState<string | null>(null);
  const take = (text: string): void => {
    setDraft(text);
    if (text.trim() === "") return onChange(undefined);
    const items = text.split(",").flatMap((item) => item.trim() || []);
    onChange(type === "number" ? Number(text) : type === "list" ? items : text.trim());
  };
  return (
    <Field label={labelOf(name)} hint={type === "list" && "Separate several with commas."}>
      <Input
        className={LARGE_CONTROL}
        type={type === "number" ? "number" : "text"}
        step="any"
        maxLength={LIMITS.attributeTextLength}
        placeholder={unset}
        value={draft ?? [value ?? []].flat().join(", ")}
        onChange={(event) => take(event.target.value)}
        onBlur={() => setDraft(null)}
      />
    </Field>
  );
}
