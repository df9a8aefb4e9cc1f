"use client";

import { Tabs as Radix } from "radix-ui";
import type { ReactNode } from "react";

export interface Tab {
  id: string;
  label: ReactNode;
  /** Mounted only while its tab is open. */
  content: ReactNode;
}

interface TabsProps {
  label: string;
  tabs: Tab[];
  /** Leave out `value` and `onChange` for tabs that keep their own state. */
  value?: string;
  onChange?: (id: string) => void;
}

export function Tabs({ label, tabs, value, onChange }: TabsProps): ReactNode {
  const first = tabs[0]?.id;
  const known = value === undefined || tabs.some(({ id }) => id === value);
  return (
    <Radix.Root value={known ? value : first} defaultValue={first} onValueChange={onChange} className="min-w-0">
      <Radix.List aria-label={label} className="flex gap-5 overflow-x-auto shadow-[inset_0_-1px_var(--color-line)]">
        {tabs.map((tab) => (
          <Radix.Trigger
            key={tab.id}
            value={tab.id}
            className="flex h-9 shrink-0 items-center gap-1.5 border-b-2 border-transparent font-medium text-muted -outline-offset-2 hover:text-ink data-[state=active]:border-accent data-[state=active]:text-ink"
          >
            {tab.label}
          </Radix.Trigger>
        ))}
      </Radix.List>
      {tabs.map((tab) => (
        <Radix.Content key={tab.id} value={tab.id} className="mt-4 space-y-4">
          {tab.content}
        </Radix.Content>
      ))}
    </Radix.Root>
  );
}
