"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { LockKeyhole, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { ConfirmDialog } from "@/components/ui/dialog";
import { SearchInput, useUrlFilters } from "@/components/ui/filters";
import { formatNumber } from "@/components/ui/format";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { PageHeader } from "../../shell/page-header";
import { LIVE_LIST, type Outputs, useTRPC } from "../../shell/trpc";
import { GrantDialog } from "./grant-dialog";

type Grant = Outputs["grants"]["get"];

const NAMES_SHOWN = 3;

function brief(names: string[]): string {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${formatNumber(more)} more` : "");
}

function targetsOf({ channels, groups, profiles }: Grant): string[] {
  return [...channels, ...groups.map((id) => `group ${id}`), ...profiles.map((id) => `profile ${id}`)];
}

/** An empty list stands for all. */
function Names({ names, all }: { names: string[]; all: string }): ReactNode {
  if (names.length === 0) return <Badge tone="warning">{all}</Badge>;
  return (
    <span title={names.join(", ")} className="wrap-break-word">
      {brief(names)}
    </span>
  );
}

const COLUMNS: Column<Grant>[] = [
  {
    header: "On",
    cell: (grant) => (
      <span className="font-medium">
        <Names names={targetsOf(grant)} all="Everything" />
      </span>
    ),
  },
  { header: "To", cell: ({ players }) => <Names names={players} all="Everyone" /> },
  {
    header: "Permissions",
    cell: ({ permissions }) => (
      <div className="flex flex-wrap gap-1">
        {permissions.map((permission) => (
          <Badge key={permission}>{permission}</Badge>
        ))}
      </div>
    ),
  },
  { header: "Expires", secondary: true, cell: ({ expiresAt }) => (expiresAt ? <Time at={expiresAt} /> : "Never") },
  {
    header: "By",
    secondary: true,
    cell: ({ createdBy, note }) => (
      <>
        {createdBy}
        {note && <span className="text-muted">: {note}</span>}
      </>
    ),
  },
];

export function GrantsPage(): ReactNode {
  const trpc = useTRPC();
  const [{ search }, setFilters] = useUrlFilters({ search: "" });
  const paging = usePaging(search);
  const query = useQuery(trpc.grants.list.queryOptions({ search, cursor: paging.cursor }, LIVE_LIST));
  const revoke = useMutation(trpc.grants.revoke.mutationOptions({ onSuccess: () => toast("Grant revoked") }));
  const [creating, setCreating] = useState(false);
  const [revoking, setRevoking] = useState<Grant>();
  return (
    <>
      <PageHeader
        title="Grants"
        description="A player may read and write the channels they are a member of. Anything more takes a grant."
        actions={
          <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
            New grant
          </Button>
        }
      />
      <DataTable
        label="Grants"
        query={query}
        paging={paging}
        rowKey={({ id }) => id}
        columns={[
          ...COLUMNS,
          {
            header: "Actions",
            hideHeader: true,
            align: "right",
            cell: (grant) => (
              <Button size="sm" onClick={() => setRevoking(grant)}>
                Revoke
              </Button>
            ),
          },
        ]}
        toolbar={
          <SearchInput
            label="Player id, channel or group"
            maxLength={LIMITS.channelNameLength}
            value={search}
            onChange={(text) => setFilters({ search: text })}
          />
        }
        empty={
          <EmptyState icon={LockKeyhole} title={search ? "No grant names this" : "No grants in force"}>
            {search ? "Give the whole id or name." : "Players can use only the channels they are a member of."}
          </EmptyState>
        }
      />
      {creating && <GrantDialog onClose={() => setCreating(false)} />}
      {revoking && (
        <ConfirmDialog
          action="Revoke grant"
          target={`${revoking.permissions.join(", ")} on ${brief(targetsOf(revoking)) || "everything"}`}
          description={`It ends at once for ${brief(revoking.players) || "everyone"}, also on open connections.`}
          note="optional"
          onConfirm={(note) => revoke.mutateAsync({ id: revoking.id, note })}
          onClose={() => setRevoking(undefined)}
        />
      )}
    </>
  );
}
