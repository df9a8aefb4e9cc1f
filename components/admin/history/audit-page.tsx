"use client";

import { useQuery } from "@tanstack/react-query";
import { ScrollText } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { Facts } from "@/components/ui/card";
import { type Column, DataTable } from "@/components/ui/data-table";
import { Dialog } from "@/components/ui/dialog";
import { DiffView } from "@/components/ui/diff-view";
import { FilterSelect, SearchInput, useUrlFilters } from "@/components/ui/filters";
import { NONE } from "@/components/ui/format";
import { Input } from "@/components/ui/input";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { adminPath } from "../shell/links";
import { PageHeader } from "../shell/page-header";
import { LIVE_LIST, useTRPC } from "../shell/trpc";
import { ActorName } from "./actor-name";

/** Without the type of any JSON, which is too deep for the compiler to follow through tRPC. */
interface Entry {
  id: string;
  at: string;
  actor: { kind: string; name: string };
  action: string;
  target: { kind: string; id: string };
  before?: unknown;
  after?: unknown;
  note: string | null;
}

const NO_FILTERS = { targetId: "", action: "", actorId: "", from: "", to: "" };

/** The section of the dashboard in which each kind of target has a page. */
const SECTIONS: Record<string, string> = { queue: "queues", player: "players", match: "matches", channel: "channels" };

/** A generated id says nothing to a reader, so the name that the entry recorded stands in for it. */
function labelOf({ target, before, after }: Entry): string {
  const { name, email } = { ...(before as object), ...(after as object) } as Record<string, unknown>;
  const label = name ?? email;
  return /^[0-9a-f-]{36}$/.test(target.id) && typeof label === "string" ? label : target.id;
}

function Target({ target: { kind, id }, label = id }: Pick<Entry, "target"> & { label?: string }): ReactNode {
  const section = SECTIONS[kind];
  return (
    <span className="wrap-anywhere">
      <span className="text-muted">{kind}</span>{" "}
      {section ? (
        <Link href={adminPath(section, id)} prefetch={false} className="link">
          {label}
        </Link>
      ) : (
        label
      )}
    </span>
  );
}

const COLUMNS: Column<Entry>[] = [
  { header: "Action", cell: ({ action }) => <code className="text-xs">{action}</code> },
  { header: "Target", cell: (entry) => <Target target={entry.target} label={labelOf(entry)} /> },
  { header: "By", cell: ({ actor }) => <ActorName actor={actor} />, secondary: true },
  {
    header: "Note",
    cell: ({ note }) => <span className="line-clamp-1 max-w-80 wrap-anywhere text-muted">{note ?? NONE}</span>,
    secondary: true,
  },
  { header: "When", cell: ({ at }) => <Time at={at} />, align: "right" },
];

/** Midnight in the reader's time zone, `laterDays` after a date input's value. */
function midnight(day: string, laterDays = 0): string | undefined {
  if (!/^2\d{3}-\d\d-\d\d$/.test(day)) return undefined;
  const date = new Date(`${day}T00:00`);
  return Number.isNaN(date.setDate(date.getDate() + laterDays)) ? undefined : date.toISOString();
}

export function AuditPage(): ReactNode {
  const trpc = useTRPC();
  const [filters, setFilters] = useUrlFilters(NO_FILTERS);
  const paging = usePaging(filters);
  const { targetId, action, actorId, from, to } = filters;
  const input = {
    targetId: targetId || undefined,
    action: action || undefined,
    actorId: actorId || undefined,
    from: midnight(from),
    to: midnight(to, 1),
  };
  const query = useQuery(trpc.audit.list.queryOptions({ ...input, cursor: paging.cursor }, LIVE_LIST));
  const choices = useQuery(trpc.audit.choices.queryOptions()).data;
  const [opened, setOpened] = useState<Entry>();
  const isFiltered = Object.values(filters).some(Boolean);

  return (
    <>
      <PageHeader
        title="Audit log"
        description="Every change by staff, an API key or a decision. Open one to see before and after."
      />
      <DataTable<Entry>
        label="Audit log"
        query={query}
        paging={paging}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        onOpen={setOpened}
        toolbar={
          <>
            <SearchInput
              label="Search by exact target id"
              maxLength={LIMITS.channelNameLength}
              value={targetId}
              onChange={(text) => setFilters({ targetId: text })}
            />
            <FilterSelect
              label="Action"
              all="Any action"
              options={choices?.actions}
              value={action}
              onChange={(chosen) => setFilters({ action: chosen })}
            />
            <FilterSelect
              label="By"
              all="Anybody"
              options={choices?.actors.map(({ id, name }) => ({ value: id, label: name }))}
              value={actorId}
              onChange={(chosen) => setFilters({ actorId: chosen })}
            />
            <DayFilter label="From" value={from} onChange={(day) => setFilters({ from: day })} />
            <DayFilter label="To" value={to} onChange={(day) => setFilters({ to: day })} />
            {isFiltered && (
              <Button variant="ghost" onClick={() => setFilters(NO_FILTERS)}>
                Clear filters
              </Button>
            )}
          </>
        }
        empty={
          <EmptyState
            icon={ScrollText}
            title={isFiltered ? "No change fits these filters" : "Nothing has been changed yet"}
          />
        }
      />
      {opened && <EntryDialog entry={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}

function DayFilter({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange: (day: string) => void;
}): ReactNode {
  // The address changes a moment after the keystroke, and a date input loses its place if it is set back meanwhile.
  const [typed, setTyped] = useState<string>();
  return (
    <label className="flex items-center gap-1.5 text-[13px] text-muted">
      {label}
      <Input
        type="date"
        value={typed ?? value}
        onBlur={() => setTyped(undefined)}
        onChange={({ target }) => {
          setTyped(target.value);
          onChange(target.value);
        }}
      />
    </label>
  );
}

function EntryDialog({ entry, onClose }: { entry: Entry; onClose: () => void }): ReactNode {
  const { action, actor, target, at, note, before, after } = entry;
  return (
    <Dialog wide title={action} onClose={onClose}>
      <Facts
        items={[
          ["Target", <Target key="target" target={target} />],
          ["By", <ActorName key="actor" actor={actor} />],
          ["When", <Time key="at" at={at} exact />],
          ["Note", note],
        ]}
      />
      {(before != null || after != null) && <DiffView before={before} after={after} />}
    </Dialog>
  );
}
