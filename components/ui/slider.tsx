"use client";

import { type ReactNode, useId } from "react";

interface SliderProps<Value> {
  label: string;
  /** The values that it can take, from left to right. */
  stops: readonly Value[];
  value: Value;
  /** A value in words, for the eye and for screen readers. */
  describe: (value: Value) => string;
  /** What lies to the left, and to the right. */
  ends: [string, string];
  error?: string;
  disabled?: boolean;
  onChange: (value: Value) => void;
}

/** The browser's own range input, over a list of values. */
export function Slider<Value>({
  label,
  stops,
  value,
  describe,
  ends,
  error,
  disabled,
  onChange,
}: SliderProps<Value>): ReactNode {
  const id = useId();
  return (
    <div className="space-y-1">
      <div className="flex items-baseline justify-between gap-4">
        <label htmlFor={id} className="text-[13px] font-medium">
          {label}
        </label>
        <span aria-hidden className="font-semibold">
          {describe(value)}
        </span>
      </div>
      <input
        id={id}
        type="range"
        min={0}
        max={stops.length - 1}
        value={stops.indexOf(value)}
        aria-valuetext={describe(value)}
        aria-invalid={error ? true : undefined}
        aria-describedby={error ? `${id}-error` : undefined}
        disabled={disabled}
        className="block h-6 w-full accent-accent enabled:cursor-pointer"
        onChange={({ target }) => onChange(stops[target.valueAsNumber]!)}
      />
      <div aria-hidden className="flex justify-between text-xs text-muted">
        <span>← {ends[0]}</span>
        <span>{ends[1]} →</span>
      </div>
      {error && (
        <p id={`${id}-error`} role="alert" className="text-xs text-danger">
          {error}
        </p>
      )}
    </div>
  );
}
