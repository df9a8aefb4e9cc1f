"use client";

import { useQuery } from "@tanstack/react-query";
import { Layers, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { FilterSelect, SearchInput, useUrlFilters } from "@/components/ui/filters";
import { formatDuration, formatNumber } from "@/components/ui/format";
import { EmptyState } from "@/components/ui/states";
import { adminPath } from "../shell/links";
import { PageHeader } from "../shell/page-header";
import { useCan } from "../shell/signed-in";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";
import { NewQueueDialog } from "./new-queue-dialog";
import { QueueActions } from "./queue-actions";
import { formatTeams, QueueStatus } from "./queue-labels";

type Row = Outputs["queueViews"]["list"]["items"][number];

const COLUMNS: Column<Row>[] = [
  {
    header: "Queue",
    cell: ({ name, id }) => (
      <>
        {name} <span className="block font-mono text-xs font-normal text-muted">{id}</span>
      </>
    ),
  },
  { header: "Status", cell: (queue) => <QueueStatus queue={queue} /> },
  { header: "Teams", cell: ({ teams }) => formatTeams(teams), secondary: true },
  { header: "Waiting", cell: ({ queued }) => formatNumber(queued), align: "right" },
  {
    header: "Longest wait",
    cell: (queue) => formatDuration(queue.longestWaitSeconds),
    align: "right",
    secondary: true,
  },
  { header: "In ready checks", cell: (queue) => formatNumber(queue.inReadyCheck), align: "right", secondary: true },
  { header: "In matches", cell: ({ inMatch }) => formatNumber(inMatch), align: "right", secondary: true },
  { header: "Version", cell: ({ version }) => version, align: "right", secondary: true },
  { header: "Actions", cell: (queue) => <QueueActions queue={queue} />, align: "right", hideHeader: true },
];

const SHOWN = [
  { value: "active", label: "Active queues" },
  { value: "archived", label: "Archived queues" },
  { value: "all", label: "All queues" },
];

export function QueueList(): ReactNode {
  const [{ search, show }, setFilters] = useUrlFilters({ search: "", show: "active" });
  const [creating, setCreating] = useState(false);
  const canOperate = useCan("operate");
  const matches = ({ id, name, status }: Row): boolean =>
    `${id} ${name}`.toLowerCase().includes(search.toLowerCase()) &&
    (show === "all" || (show === "archived") === (status === "archived"));
  // A server has few enough queues for them all to come at once.
  const query = useQuery(
    useTRPC().queueViews.list.queryOptions(undefined, {
      ...LIVE,
      select: ({ items }) => ({ items: items.filter(matches) }),
    }),
  );
  return (
    <>
      <PageHeader
        title="Queues"
        description="Each queue has its own teams, rules and ratings."
        actions={
          canOperate && (
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              New queue
            </Button>
          )
        }
      />
      <DataTable
        label="Queues"
        query={query}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        rowHref={({ id }) => adminPath("queues", id)}
        toolbar={
          <>
            <SearchInput label="Search queues" value={search} onChange={(text) => setFilters({ search: text })} />
            <FilterSelect
              label="Show"
              value={show}
              options={SHOWN}
              onChange={(chosen) => setFilters({ show: chosen })}
            />
          </>
        }
        empty={
          <EmptyState icon={Layers} title="No queues found">
            Try another search, or show all queues.
          </EmptyState>
        }
      />
      {creating && <NewQueueDialog onClose={() => setCreating(false)} />}
    </>
  );
}
