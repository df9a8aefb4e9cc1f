"use client";

import { Search } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { Input, Select, type SelectProps } from "@/components/ui/input";

/** State that lives in the URL's query. A value equal to its default is left out. */
export function useUrlFilters<Key extends string>(
  defaults: Record<Key, string>,
): [Record<Key, string>, (changes: Partial<Record<Key, string>>) => void] {
  const params = useSearchParams();
  const values = { ...defaults };
  for (const key in defaults) values[key] = params.get(key) ?? defaults[key];

  const change = (changes: Partial<Record<Key, string>>): void => {
    const url = new URL(location.href);
    for (const key in changes) {
      const value = changes[key];
      if (value === undefined || value === defaults[key]) url.searchParams.delete(key);
      else url.searchParams.set(key, value);
    }
    history.replaceState(null, "", url);
  };
  return [values, change];
}

interface FilterProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

const TYPING_PAUSE_MS = 250;

/** Reports its text once typing pauses. */
export function SearchInput({
  label,
  value,
  onChange,
  maxLength = 64,
}: FilterProps & { maxLength?: number }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const report = useEffectEvent(onChange);
  useEffect(() => {
    if (typed === undefined) return;
    const timer = setTimeout(() => report(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const [known, setKnown] = useState(value);
  const [focused, setFocused] = useState(false);
  if (known !== value) {
    setKnown(value);
    if (!focused) setTyped(undefined);
  }

  return (
    <div className="relative w-full sm:w-64">
      <Input
        type="search"
        aria-label={label}
        placeholder={label}
        maxLength={maxLength}
        value={typed ?? value}
        onChange={(event) => setTyped(event.target.value)}
        onFocus={() => setFocused(true)}
        onBlur={() => setFocused(false)}
        style={{ paddingLeft: "2rem" }}
      />
      <Search aria-hidden className="pointer-events-none absolute top-2 left-2.5 size-4 text-muted" />
    </div>
  );
}

/** `all` words the choice of no filter, whose value is "". */
export function FilterSelect({
  label,
  all,
  value,
  onChange,
  options,
}: FilterProps & { all?: string; options: SelectProps["options"] }): ReactNode {
  return (
    <Select
      aria-label={label}
      value={value}
      onChange={(event) => onChange(event.target.value)}
      options={options}
      className="max-sm:flex-1 max-sm:basis-32 sm:max-w-56"
    >
      {all && <option value="">{all}</option>}
    </Select>
  );
}
