"use client";

import clsx from "clsx";
import { ChevronDown } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { useFieldControl } from "./field";

// Phones zoom in on a control whose text is under 16 px.
const CONTROL =
  "min-w-0 rounded-md border border-line-strong bg-surface px-2.5 text-sm text-ink focus-visible:outline-offset-[-1px] disabled:border-line disabled:bg-subtle aria-invalid:border-danger pointer-coarse:text-base";

/** Fills its container. `unit` is shown inside, at the end. */
export function Input({ unit, className, ...rest }: ComponentProps<"input"> & { unit?: string }): ReactNode {
  const control = useFieldControl();
  return (
    <span className={clsx("relative block min-w-0", className)}>
      <input
        {...control}
        className={clsx(CONTROL, "h-8 w-full file:mr-2 file:h-full file:font-medium")}
        style={unit ? { paddingRight: `${unit.length + 2.5}ch` } : undefined}
        {...rest}
      />
      {unit && (
        <span className="pointer-events-none absolute inset-y-0 right-2.5 flex items-center text-xs text-muted">
          {unit}
        </span>
      )}
    </span>
  );
}

export function Textarea({ className, ...rest }: ComponentProps<"textarea">): ReactNode {
  return <textarea {...useFieldControl()} rows={3} className={clsx(CONTROL, "w-full py-1.5", className)} {...rest} />;
}

export interface SelectProps extends ComponentProps<"select"> {
  /** Instead of `<option>` children, or after them. */
  options?: readonly (string | { value: string; label: string })[];
}

/** The browser's own select, which is the best one on a phone and by keyboard. */
export function Select({ options = [], className, children, ...rest }: SelectProps): ReactNode {
  return (
    <span className={clsx("relative block min-w-0", className)}>
      <select {...useFieldControl()} className={clsx(CONTROL, "h-8 w-full appearance-none truncate pr-8")} {...rest}>
        {children}
        {options.map((option) => {
          const { value, label } = typeof option === "string" ? { value: option, label: option } : option;
          return (
            <option key={value} value={value}>
              {label}
            </option>
          );
        })}
      </select>
      <ChevronDown aria-hidden className="pointer-events-none absolute top-2 right-2 size-4 text-muted" />
    </span>
  );
}
