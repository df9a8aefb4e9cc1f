"use client";

import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { Field, type FieldProps } from "@/components/ui/field";
import { Input, Textarea } from "@/components/ui/input";

/** No id or name holds a space, comma or semicolon, so any of them separates two. */
export function splitNames(text: string): string[] {
  return [...new Set(text.split(/[\s,;]+/).filter(Boolean))];
}

interface NamesFieldProps extends Omit<FieldProps, "children"> {
  value: string;
  onChange: (text: string) => void;
  rows?: number;
  required?: boolean;
}

/** Takes ids or channel names as they are typed or pasted. */
export function NamesField({ value, onChange, rows = 2, required, ...field }: NamesFieldProps): ReactNode {
  return (
    <Field {...field}>
      <Textarea
        value={value}
        onChange={(event) => onChange(event.target.value)}
        rows={rows}
        required={required}
        spellCheck={false}
        autoCapitalize="off"
        className="font-mono"
      />
    </Field>
  );
}

/** Takes the id of one channel or group. `list` names a datalist of suggestions. */
export function NameField({
  value,
  onChange,
  list,
  ...field
}: Omit<NamesFieldProps, "rows" | "required"> & { list?: string }): ReactNode {
  return (
    <Field {...field}>
      <Input
        list={list}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        maxLength={LIMITS.channelNameLength}
        autoCapitalize="off"
        required
      />
    </Field>
  );
}
