"use client";

import { Plus, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button, IconButton } from "@/components/ui/button";
import { Switch } from "@/components/ui/checkbox";
import { Field } from "@/components/ui/field";
import { Input, Select } from "@/components/ui/input";
import { isSame, listAt, type Path, pathText, valueAt } from "./draft";
import { faultWithin, sentenceOf, useConfigForm } from "./form-context";
import { TEXT_FORMS } from "./text-forms";

// Controls that each edit one path of the draft and show that path's fault.

/** Settings side by side, as many as fit. */
export function Row({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="grid min-w-0 flex-1 grid-cols-[repeat(auto-fill,minmax(8rem,1fr))] items-start gap-3">
      {children}
    </div>
  );
}

interface SettingProps {
  path: Path;
  label: string;
  hint?: string;
  /** Takes two places in its row. */
  wide?: boolean;
  disabled?: boolean;
}

interface TypedProps extends SettingProps {
  form?: keyof typeof TEXT_FORMS;
  unit?: string;
  /** What holds while the field is empty. */
  placeholder?: string | number;
}

export function TypedSetting({
  path,
  label,
  hint,
  wide,
  disabled,
  form = "number",
  unit,
  placeholder,
}: TypedProps): ReactNode {
  const { draft, faults, readOnly, set } = useConfigForm();
  const { show, read } = TEXT_FORMS[form];
  const value = valueAt(draft, path);
  const [typed, setTyped] = useState<string>();
  // "1." and "a, " stay as typed for as long as they mean the draft's value.
  const text = typed !== undefined && isSame(read(typed), value) ? typed : show(value);
  return (
    <Field label={label} hint={hint} error={faultWithin(faults, path)} className={wide ? "col-span-2" : undefined}>
      <Input
        value={text}
        unit={unit}
        placeholder={placeholder?.toString()}
        inputMode={form === "number" ? "decimal" : undefined}
        autoComplete="off"
        disabled={readOnly || disabled}
        onChange={({ target }) => {
          setTyped(target.value);
          set(path, read(target.value));
        }}
      />
    </Field>
  );
}

/** Choosing the default again writes it only if the saved configuration did, so that it shows as no change. */
function useDefaulted(path: Path, fallback: unknown): [unknown, (value: unknown) => void] {
  const { draft, base, set } = useConfigForm();
  return [
    valueAt(draft, path) ?? fallback,
    (value) => set(path, value === fallback && valueAt(base, path) !== fallback ? undefined : value),
  ];
}

interface ChoiceProps extends SettingProps {
  options: (readonly [value: string | boolean | undefined, label: string])[];
  fallback?: string;
  /** For a choice that changes more than its own path. */
  onChoose?: (value: unknown) => void;
}

export function ChoiceSetting({
  path,
  label,
  hint,
  wide,
  disabled,
  options,
  fallback,
  onChoose,
}: ChoiceProps): ReactNode {
  const { faults, readOnly } = useConfigForm();
  const [value, choose] = useDefaulted(path, fallback);
  const known = options.some(([option]) => option === value);
  return (
    <Field label={label} hint={hint} error={faultWithin(faults, path)} className={wide ? "col-span-2" : undefined}>
      <Select
        value={String(value ?? "")}
        disabled={readOnly || disabled}
        options={options.map(([option, text]) => ({ value: String(option ?? ""), label: text }))}
        onChange={({ target }) =>
          (onChoose ?? choose)(options.find(([option]) => String(option ?? "") === target.value)?.[0])
        }
      >
        {!known && <option value={String(value ?? "")}>{TEXT_FORMS.text.show(value) || "Choose…"}</option>}
      </Select>
    </Field>
  );
}

export function SwitchSetting({ path, label, hint, fallback }: SettingProps & { fallback: boolean }): ReactNode {
  const { readOnly } = useConfigForm();
  const [value, choose] = useDefaulted(path, fallback);
  return (
    <div>
      <Switch label={label} hint={hint} checked={value === true} onChange={choose} disabled={readOnly} />
      <OwnFault path={path} />
    </div>
  );
}

/** The fault of a list or a group as a whole, which no one field can show. */
export function OwnFault({ path }: { path: Path }): ReactNode {
  const fault = useConfigForm().faults.find((one) => one.path === pathText(path));
  return fault ? (
    <p role="alert" className="col-span-full text-xs text-danger">
      {sentenceOf(fault.message)}
    </p>
  ) : null;
}

export function RemoveButton({ path, label, className }: { path: Path; label: string; className?: string }): ReactNode {
  const { readOnly, set } = useConfigForm();
  return readOnly ? null : (
    <IconButton icon={X} label={label} className={className} onClick={() => set(path, undefined)} />
  );
}

/** Appends `item` to the list at `path`. */
export function AddButton({
  path,
  item,
  most,
  children,
}: {
  path: Path;
  item: unknown;
  most: number;
  children: string;
}): ReactNode {
  const { draft, readOnly, set } = useConfigForm();
  const { length } = listAt(draft, path);
  return readOnly ? null : (
    <Button size="sm" icon={Plus} disabled={length >= most} onClick={() => set([...path, length], item)}>
      {children}
    </Button>
  );
}
