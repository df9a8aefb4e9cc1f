"use client";

import { type ReactNode, useState } from "react";
import { Field, type FieldProps } from "./field";
import { Textarea } from "./input";

function pretty(value: unknown): string {
  return JSON.stringify(value, null, 2) ?? "";
}

interface JsonFieldProps extends Omit<FieldProps, "children"> {
  value: unknown;
  /** Called only with text that parses. While it does not, the form around it cannot be submitted. */
  onChange: (value: unknown) => void;
  onValidChange?: (valid: boolean) => void;
  rows?: number;
  readOnly?: boolean;
}

export function JsonField({
  value,
  onChange,
  onValidChange,
  rows = 8,
  readOnly,
  error,
  ...field
}: JsonFieldProps): ReactNode {
  const given = pretty(value);
  const [typed, setTyped] = useState<{ text: string; standsFor: string; fault?: string }>();
  // What was typed keeps its layout until the value is changed from outside.
  const current = typed?.standsFor === given ? typed : undefined;

  const edit = (text: string): void => {
    let parsed: unknown;
    try {
      parsed = JSON.parse(text);
    } catch (fault) {
      setTyped({ text, standsFor: given, fault: `This is not JSON yet. ${(fault as Error).message}` });
      return onValidChange?.(false);
    }
    setTyped({ text, standsFor: pretty(parsed) });
    onValidChange?.(true);
    onChange(parsed);
  };

  return (
    <Field {...field} error={current?.fault ?? error}>
      <Textarea
        ref={(area) => area?.setCustomValidity(current?.fault ?? "")}
        value={current?.text ?? given}
        onChange={(event) => edit(event.target.value)}
        rows={rows}
        readOnly={readOnly}
        spellCheck={false}
        autoCapitalize="off"
        className="font-mono text-xs! leading-5"
      />
    </Field>
  );
}

export function JsonView({ value }: { value: unknown }): ReactNode {
  return (
    <pre tabIndex={0} className="max-h-96 overflow-auto rounded-md border bg-canvas p-3 font-mono text-xs leading-5">
      {pretty(value)}
    </pre>
  );
}
