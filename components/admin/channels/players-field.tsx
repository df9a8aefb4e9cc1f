"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { SearchInput } from "@/components/ui/filters";
import { NamesField, splitNames } from "./names-field";

const SUGGESTIONS = 6;

/** Players' ids, which can be pasted, or found by name. */
export function PlayersField({ value, onChange }: { value: string; onChange: (text: string) => void }): ReactNode {
  const [search, setSearch] = useState("");
  const found = useQuery(
    useTRPC().directory.players.queryOptions(
      { search, limit: SUGGESTIONS },
      { enabled: search !== "", placeholderData: keepPreviousData },
    ),
  );
  const chosen = splitNames(value);
  const suggestions = search === "" ? undefined : found.data?.items;
  return (
    <div className="space-y-2">
      <NamesField
        label="Player ids"
        hint="Separated by spaces, commas or lines."
        value={value}
        onChange={onChange}
        required
      />
      <div onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}>
        <SearchInput label="Find a player by name" value={search} onChange={setSearch} />
      </div>
      {suggestions && (
        <div className="flex flex-wrap gap-1.5">
          {suggestions.map(({ id, name }) => (
            <Button
              key={id}
              size="sm"
              icon={Plus}
              title={id}
              className="max-w-full"
              disabled={chosen.includes(id)}
              onClick={() => onChange([...chosen, id].join(" "))}
            >
              <span className="truncate">{name}</span>
            </Button>
          ))}
          {suggestions.length === 0 && <p className="text-xs text-muted">No player matches.</p>}
        </div>
      )}
    </div>
  );
}
