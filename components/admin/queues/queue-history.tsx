"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Undo2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { Dialog, FormDialog } from "@/components/ui/dialog";
import { DiffView } from "@/components/ui/diff-view";
import { formatDateTime, NONE } from "@/components/ui/format";
import { JsonView } from "@/components/ui/json-field";
import { usePaging } from "@/components/ui/paging";
import { Loaded } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { ActorName } from "../history/actor-name";
import { useCan } from "../shell/signed-in";
import { LIVE_LIST, type Outputs, useTRPC } from "../shell/trpc";
import type { Saved } from "./rule-editor/use-draft";

type Version = Outputs["queueVersions"]["get"];

const PAGE_SIZE = 25;

export function QueueHistory({ queueId, latest }: { queueId: string; latest: Saved }): ReactNode {
  const paging = usePaging();
  const query = useQuery(
    useTRPC().queueVersions.list.queryOptions({ id: queueId, cursor: paging.cursor, limit: PAGE_SIZE }, LIVE_LIST),
  );
  const canOperate = useCan("operate");
  const [opened, setOpened] = useState<Version>();
  // `from` is held as it was, so that a save by somebody else meanwhile is a conflict rather than overwritten.
  const [rollback, setRollback] = useState<{ from: Saved; to: Version }>();

  const columns: Column<Version>[] = [
    { header: "Version", cell: ({ version }) => <span className="whitespace-nowrap">Version {version}</span> },
    { header: "Note", cell: ({ note }) => <span className="line-clamp-2 min-w-24 wrap-anywhere">{note ?? NONE}</span> },
    { header: "Author", cell: ({ author }) => <ActorName actor={author} />, secondary: true },
    { header: "Saved", cell: ({ createdAt }) => <Time at={createdAt} />, secondary: true },
    {
      header: "Actions",
      hideHeader: true,
      align: "right",
      cell: (to) =>
        to.version >= latest.version ? (
          <Badge tone="success">In use</Badge>
        ) : (
          canOperate && (
            <Button
              size="sm"
              icon={Undo2}
              aria-label={`Roll back to version ${to.version}`}
              onClick={() => setRollback({ from: latest, to })}
            >
              Roll back
            </Button>
          )
        ),
    },
  ];
  return (
    <>
      <DataTable
        label="Versions"
        title="Versions"
        description="Open one to see what it changed."
        actions={
          <ButtonLink size="sm" href={`/admin/audit?targetId=${encodeURIComponent(queueId)}`}>
            See it in the audit log
          </ButtonLink>
        }
        query={query}
        paging={paging}
        columns={columns}
        rowKey={({ version }) => String(version)}
        onOpen={setOpened}
      />
      {opened && <VersionDialog version={opened} onClose={() => setOpened(undefined)} />}
      {rollback && <RollbackDialog {...rollback} onClose={() => setRollback(undefined)} />}
    </>
  );
}

function VersionDialog({
  version: { queue, version, config, author, note, createdAt },
  onClose,
}: {
  version: Version;
  onClose: () => void;
}): ReactNode {
  const previous = useQuery(
    useTRPC().queueVersions.get.queryOptions(
      { id: queue, version: version - 1 },
      { enabled: version > 1, staleTime: "static" },
    ),
  );
  const changes =
    version > 1 ? (
      <Loaded query={previous}>{(before) => <DiffView before={before.config} after={config} />}</Loaded>
    ) : (
      <DiffView before={null} after={config} />
    );
  return (
    <Dialog
      wide
      title={`Version ${version} of ${queue}`}
      description={`Saved by ${author.name}, ${formatDateTime(createdAt)}${note ? `: “${note}”` : "."}`}
      onClose={onClose}
    >
      <Tabs
        label="Version"
        tabs={[
          { id: "changes", label: "What it changed", content: changes },
          { id: "json", label: "Whole configuration", content: <JsonView value={config} /> },
        ]}
      />
    </Dialog>
  );
}

function RollbackDialog({ from, to, onClose }: { from: Saved; to: Version; onClose: () => void }): ReactNode {
  const restore = useMutation(
    useTRPC().queueVersions.restore.mutationOptions({ onSuccess: () => toast(`Rolled back to version ${to.version}`) }),
  );
  return (
    <FormDialog
      wide
      title={`Roll ${to.queue} back to version ${to.version}?`}
      description={`It is saved as version ${from.version + 1}, so this too can be undone.`}
      submitLabel="Roll back"
      onSubmit={() => restore.mutateAsync({ id: to.queue, version: to.version, ifVersion: from.version })}
      onClose={onClose}
    >
      <DiffView before={from.config} after={to.config} />
    </FormDialog>
  );
}
