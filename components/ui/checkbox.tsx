"use client";

import clsx from "clsx";
import { Switch as Radix } from "radix-ui";
import { type ReactNode, useId } from "react";

export interface ToggleProps {
  label: ReactNode;
  hint?: ReactNode;
  hideLabel?: boolean;
  checked: boolean;
  onChange: (checked: boolean) => void;
  disabled?: boolean;
}

function Labelled({
  id,
  label,
  hint,
  hideLabel,
  children,
}: ToggleProps & { id: string; children: ReactNode }): ReactNode {
  return (
    <div className="relative flex items-start gap-2">
      <span className="flex h-5 shrink-0 items-center">{children}</span>
      <div className={clsx("min-w-0", hideLabel && "sr-only")}>
        <label htmlFor={id}>{label}</label>
        {hint && (
          <p id={`${id}-hint`} className="text-xs text-muted">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}

export function Checkbox(props: ToggleProps & { indeterminate?: boolean }): ReactNode {
  const id = useId();
  return (
    <Labelled id={id} {...props}>
      <input
        id={id}
        type="checkbox"
        ref={(input) => {
          if (input) input.indeterminate = props.indeterminate ?? false;
        }}
        aria-describedby={props.hint ? `${id}-hint` : undefined}
        checked={props.checked}
        disabled={props.disabled}
        onChange={(event) => props.onChange(event.target.checked)}
        className="size-4 accent-accent"
      />
    </Labelled>
  );
}

export function Switch(props: ToggleProps): ReactNode {
  const id = useId();
  return (
    <Labelled id={id} {...props}>
      <Radix.Root
        id={id}
        aria-describedby={props.hint ? `${id}-hint` : undefined}
        checked={props.checked}
        disabled={props.disabled}
        onCheckedChange={props.onChange}
        className="h-4.5 w-8 rounded-full bg-line-strong p-0.5 disabled:opacity-50 data-[state=checked]:bg-accent"
      >
        <Radix.Thumb className="block size-3.5 rounded-full bg-surface transition-transform data-[state=checked]:translate-x-3.5" />
      </Radix.Root>
    </Labelled>
  );
}
