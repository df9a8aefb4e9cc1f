"use client";

import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIVE_LIST, useTRPC } from "@/components/admin/shell/trpc";
import { type Column, DataTable } from "@/components/ui/data-table";
import { FilterSelect, useUrlFilters } from "@/components/ui/filters";
import { NONE } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { DeliveryDialog, outcomeOf } from "./delivery-dialog";
import { type Delivery, DeliveryStatus, type Webhook } from "./webhook-status";

const STATUSES = [
  { value: "pending", label: "Pending or retrying" },
  { value: "delivered", label: "Delivered" },
  { value: "failed", label: "Failed" },
] as const;

function lastOutcome({ calls }: Delivery): ReactNode {
  const last = calls.at(-1);
  return <span className="block max-w-sm truncate text-muted">{last ? outcomeOf(last) : NONE}</span>;
}

const COLUMNS: Column<Delivery>[] = [
  { header: "Event", cell: ({ type }) => <code className="font-mono text-xs">{type}</code> },
  { header: "Status", cell: (delivery) => <DeliveryStatus delivery={delivery} /> },
  { header: "Last call", secondary: true, cell: lastOutcome },
  { header: "Calls", align: "right", secondary: true, cell: ({ calls }) => calls.length },
  { header: "Next call", align: "right", secondary: true, cell: ({ nextCallAt }) => <Time at={nextCallAt} /> },
  { header: "Queued", align: "right", cell: ({ createdAt }) => <Time at={createdAt} /> },
];

export function DeliveryLog({ webhook }: { webhook: Webhook }): ReactNode {
  const { webhooks } = useTRPC();
  const [filters, setFilters] = useUrlFilters({ status: "", type: "" });
  const paging = usePaging(filters);
  const [opened, setOpened] = useState<Delivery | null>(null);
  const status = STATUSES.find(({ value }) => value === filters.status)?.value;
  const input = { id: webhook.id, status, type: filters.type || undefined, cursor: paging.cursor, limit: 25 };
  const query = useQuery(webhooks.deliveries.list.queryOptions(input, LIVE_LIST));
  const types = useQuery(webhooks.eventTypes.queryOptions()).data ?? [];
  return (
    <>
      <DataTable
        label="Deliveries"
        title="Deliveries"
        description="Kept for 7 days."
        query={query}
        paging={paging}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        onOpen={setOpened}
        toolbar={
          <>
            <FilterSelect
              label="Status"
              all="Any status"
              options={STATUSES}
              value={filters.status}
              onChange={(value) => setFilters({ status: value })}
            />
            <FilterSelect
              label="Event"
              all="Any event"
              options={types.map(({ type }) => ({ value: type, label: type }))}
              value={filters.type}
              onChange={(type) => setFilters({ type })}
            />
          </>
        }
        empty={
          status || filters.type ? (
            <EmptyState title="No delivery fits these filters" />
          ) : (
            <EmptyState title="No deliveries yet">Send a test event to check your receiver.</EmptyState>
          )
        }
      />
      {opened && <DeliveryDialog delivery={opened} canResend={webhook.enabled} onClose={() => setOpened(null)} />}
    </>
  );
}
