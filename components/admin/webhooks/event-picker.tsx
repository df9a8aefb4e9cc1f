"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Checkbox } from "@/components/ui/checkbox";
import { Loaded } from "@/components/ui/states";

interface EventPickerProps {
  /** Types, and patterns such as `match.*`. */
  value: string[];
  onChange: (value: string[]) => void;
}

const covers = (pattern: string, type: string): boolean =>
  pattern === type || (pattern.endsWith("*") && type.startsWith(pattern.slice(0, -1)));

export function EventPicker({ value, onChange }: EventPickerProps): ReactNode {
  const query = useQuery(useTRPC().webhooks.eventTypes.queryOptions());
  const all = value.includes("*");
  const chosen = (query.data ?? []).map(({ type }) => type).filter((type) => value.some((one) => covers(one, type)));
  return (
    <div className="space-y-3">
      <Checkbox label="Send every event" checked={all} onChange={(checked) => onChange(checked ? ["*"] : [])} />
      {!all && (
        <Loaded query={query}>
          {(types) => (
            <div className="gap-x-6 rounded-lg border px-3 pt-3 sm:columns-2">
              {[...new Set(types.map(({ group }) => group))].map((name) => (
                <fieldset key={name} className="break-inside-avoid space-y-1.5 pb-3">
                  <legend className="text-[13px] font-medium">{name}</legend>
                  {types
                    .filter(({ group }) => group === name)
                    .map(({ type, summary }) => (
                      <Checkbox
                        key={type}
                        label={<code className="font-mono text-xs">{type}</code>}
                        hint={summary}
                        checked={chosen.includes(type)}
                        onChange={(checked) =>
                          onChange(checked ? [...chosen, type] : chosen.filter((one) => one !== type))
                        }
                      />
                    ))}
                </fieldset>
              ))}
            </div>
          )}
        </Loaded>
      )}
    </div>
  );
}
