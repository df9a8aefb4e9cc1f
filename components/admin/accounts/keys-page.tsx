"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { BookOpen, KeyRound, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button, buttonClass } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { ConfirmDialog } from "@/components/ui/dialog";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { PageHeader } from "../shell/page-header";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";
import { KeyDialog, type NewKey } from "./key-dialog";
import { ShownOnce } from "./shown-once";

type Key = Outputs["apiKeys"]["list"]["items"][number];

const COLUMNS: Column<Key>[] = [
  {
    header: "Name",
    cell: ({ name, hint }) => (
      <div className="py-0.5">
        <div className="font-medium wrap-anywhere">{name}</div>
        <code className="font-mono text-xs whitespace-nowrap text-muted">{hint}…</code>
      </div>
    ),
  },
  {
    header: "Scopes",
    cell: ({ scopes }) => (
      <div className="flex flex-wrap gap-1">
        {scopes.map((scope) => (
          <Badge key={scope} tone={scope === "admin" ? "warning" : "neutral"}>
            {scope}
          </Badge>
        ))}
      </div>
    ),
  },
  {
    header: "Last used",
    secondary: true,
    cell: ({ lastUsedAt }) => (lastUsedAt ? <Time at={lastUsedAt} /> : <span className="text-muted">Never</span>),
  },
  { header: "Created", secondary: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
  { header: "Created by", secondary: true, cell: ({ createdBy }) => createdBy },
];

export function KeysPage(): ReactNode {
  const [creating, setCreating] = useState(false);
  const [created, setCreated] = useState<NewKey>();
  return (
    <>
      <PageHeader
        title="API keys"
        description="For game backends and scripts. Keep them out of anything that players run."
        actions={
          <>
            <a href="/api/docs" className={buttonClass()}>
              <BookOpen aria-hidden /> API reference
            </a>
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              New key
            </Button>
          </>
        }
      />
      <KeyList />
      {creating && <KeyDialog onCreated={setCreated} onClose={() => setCreating(false)} />}
      {created && !creating && (
        <ShownOnce
          title={`“${created.name}” is ready`}
          description="Send it with each request as Authorization: Bearer KEY."
          label="API key"
          value={created.key}
          onClose={() => setCreated(undefined)}
        />
      )}
    </>
  );
}

function KeyList(): ReactNode {
  const trpc = useTRPC();
  const query = useQuery(trpc.apiKeys.list.queryOptions(undefined, LIVE));
  const revoke = useMutation(trpc.apiKeys.revoke.mutationOptions());
  const [revoking, setRevoking] = useState<Key>();
  const actions: Column<Key> = {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: (key) => (
      <Button size="sm" aria-label={`Revoke ${key.name}`} onClick={() => setRevoking(key)}>
        Revoke
      </Button>
    ),
  };
  return (
    <>
      <DataTable
        label="API keys"
        query={query}
        columns={[...COLUMNS, actions]}
        rowKey={({ id }) => id}
        empty={
          <EmptyState icon={KeyRound} title="No API keys yet">
            A game’s backend needs one to mint players’ tokens and report results.
          </EmptyState>
        }
      />
      {revoking && (
        <ConfirmDialog
          action="Revoke key"
          target={revoking.name}
          description="Whatever uses it is refused at once. Players’ tokens that it minted stay good."
          note="optional"
          onConfirm={(note) => revoke.mutateAsync({ id: revoking.id, note }).then(() => toast("Key revoked"))}
          onClose={() => setRevoking(undefined)}
        />
      )}
    </>
  );
}
