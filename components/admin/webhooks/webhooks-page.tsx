"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Plus, Webhook as WebhookIcon } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { adminPath } from "@/components/admin/shell/links";
import { PageHeader } from "@/components/admin/shell/page-header";
import { LIVE, useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { EmptyState } from "@/components/ui/states";
import { AllocatorSecretCard } from "../sessions/allocator-secret-card";
import { SecretDialog, WebhookForm } from "./webhook-dialogs";
import { describeEvents, formatTally, type Webhook, WebhookStatus } from "./webhook-status";

const clipped = (text: string): ReactNode => (
  <span title={text} className="block max-w-xs truncate text-muted">
    {text}
  </span>
);

const COLUMNS: Column<Webhook>[] = [
  { header: "Name", cell: ({ name }) => <span className="wrap-anywhere">{name}</span> },
  { header: "Status", cell: (webhook) => <WebhookStatus webhook={webhook} /> },
  { header: "Address", secondary: true, cell: ({ url }) => clipped(url) },
  { header: "Events", secondary: true, cell: ({ events }) => clipped(describeEvents(events)) },
  { header: "Pending", align: "right", cell: ({ pending }) => formatTally(pending) },
];

export function WebhooksPage(): ReactNode {
  const { webhooks } = useTRPC();
  const router = useRouter();
  const query = useQuery(webhooks.list.queryOptions(undefined, LIVE));
  const create = useMutation(webhooks.create.mutationOptions({ gcTime: 0 }));
  const [adding, setAdding] = useState(false);
  const created = create.data;
  return (
    <>
      <PageHeader
        title="Webhooks"
        description="Signed calls that tell your own services about tickets, matches, results and punishments."
        actions={
          <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
            Add webhook
          </Button>
        }
      />
      <DataTable
        label="Webhooks"
        query={query}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        rowHref={({ id }) => adminPath("webhooks", id)}
        empty={
          <EmptyState icon={WebhookIcon} title="No webhooks yet">
            Add one, and your backend hears of each match without polling.
          </EmptyState>
        }
      />
      <AllocatorSecretCard />
      {adding && <WebhookForm onSave={create.mutateAsync} onClose={() => setAdding(false)} />}
      {created && !adding && (
        <SecretDialog
          {...created}
          onClose={() => {
            create.reset();
            router.push(adminPath("webhooks", created.id));
          }}
        />
      )}
    </>
  );
}
