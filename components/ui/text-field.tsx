"use client";

import { type ComponentProps, type ReactNode, useId } from "react";
import { Field, type FieldProps } from "@/components/ui/field";
import { Input, Select, type SelectProps } from "@/components/ui/input";

interface Labelled extends Omit<FieldProps, "children"> {
  value: string;
  onChange: (value: string) => void;
}

type TextFieldProps = Labelled &
  Omit<ComponentProps<typeof Input>, keyof Labelled> & { suggestions?: readonly string[] };

/** An input with its label. A number stays text until it is submitted, so that it can be half typed. */
export function TextField({
  label,
  hint,
  error,
  hideLabel,
  className,
  suggestions,
  onChange,
  ...input
}: TextFieldProps): ReactNode {
  const listId = useId();
  return (
    <Field {...{ label, hint, error, hideLabel, className }}>
      <Input
        autoComplete="off"
        step={input.type === "number" ? "any" : undefined}
        list={suggestions && listId}
        onChange={({ target }) => onChange(target.value)}
        {...input}
      />
      {suggestions && (
        <datalist id={listId}>
          {suggestions.map((suggestion) => (
            <option key={suggestion} value={suggestion} />
          ))}
        </datalist>
      )}
    </Field>
  );
}

interface ChoiceFieldProps extends Labelled {
  options: NonNullable<SelectProps["options"]>;
  /** Words the choice of nothing, whose value is "". Without it, a choice is required. */
  none?: string;
}

/** A select with its label. A value that is no longer on offer is still shown, rather than passed off as the first. */
export function ChoiceField({ value, onChange, options, none, ...field }: ChoiceFieldProps): ReactNode {
  const offered = options.some((option) => (typeof option === "string" ? option : option.value) === value);
  return (
    <Field {...field}>
      <Select required={!none} value={value} options={options} onChange={({ target }) => onChange(target.value)}>
        {(none || value === "") && <option value="">{none ?? "Choose…"}</option>}
        {!offered && value !== "" && <option>{value}</option>}
      </Select>
    </Field>
  );
}
