"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Globe, Pencil, Plus, Trash } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button, IconButton } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { ID_INPUT } from "@/components/ui/id-input";
import { Input } from "@/components/ui/input";
import { EmptyState } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { PageHeader } from "../shell/page-header";
import { useCan } from "../shell/signed-in";
import { LIVE, type Outputs, useTRPC } from "../shell/trpc";

type Region = Outputs["regions"]["list"]["items"][number];

const COLUMNS: Column<Region>[] = [
  { header: "Name", cell: ({ name }) => <span className="font-medium">{name}</span> },
  { header: "Id", cell: ({ id }) => <code className="text-xs">{id}</code> },
  {
    header: "Probe address",
    secondary: true,
    cell: ({ probeUrl }) =>
      probeUrl ? (
        <code className="text-xs wrap-anywhere">{probeUrl}</code>
      ) : (
        <span className="text-muted">None; the game measures this ping itself</span>
      ),
  },
];

export function RegionsPage(): ReactNode {
  const trpc = useTRPC();
  const isAdmin = useCan("admin");
  const query = useQuery(trpc.regions.list.queryOptions(undefined, LIVE));
  const remove = useMutation(
    trpc.regions.delete.mutationOptions({ onSuccess: ({ name }) => toast(`Deleted ${name}`) }),
  );
  const [editing, setEditing] = useState<Region | "new">();
  const [deleting, setDeleting] = useState<Region>();

  const actions: Column<Region> = {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: (region) => (
      <>
        <IconButton icon={Pencil} label={`Edit ${region.name}`} onClick={() => setEditing(region)} />
        <IconButton icon={Trash} label={`Delete ${region.name}`} onClick={() => setDeleting(region)} />
      </>
    ),
  };
  return (
    <>
      <PageHeader
        title="Regions"
        description="Where your game servers run. The lobby times each region's probe address, and a queue's latency rule picks a region by those pings."
        actions={
          isAdmin && (
            <Button variant="primary" icon={Plus} onClick={() => setEditing("new")}>
              New region
            </Button>
          )
        }
      />
      <DataTable
        label="Regions"
        query={query}
        columns={isAdmin ? [...COLUMNS, actions] : COLUMNS}
        rowKey={({ id }) => id}
        empty={
          <EmptyState icon={Globe} title="No regions">
            You need them only for queues with a latency rule.
          </EmptyState>
        }
      />
      {editing && (
        <RegionDialog
          region={editing === "new" ? undefined : editing}
          others={query.data?.items ?? []}
          onClose={() => setEditing(undefined)}
        />
      )}
      {deleting && (
        <ConfirmDialog
          action="Delete region"
          target={deleting.name}
          description="The lobby stops measuring it. Waiting tickets keep the pings that they brought."
          note="optional"
          onConfirm={(note) => remove.mutateAsync({ id: deleting.id, note })}
          onClose={() => setDeleting(undefined)}
        />
      )}
    </>
  );
}

function RegionDialog({
  region,
  others,
  onClose,
}: {
  region?: Region;
  others: Region[];
  onClose: () => void;
}): ReactNode {
  const save = useMutation(useTRPC().regions.save.mutationOptions({ onSuccess: ({ name }) => toast(`Saved ${name}`) }));
  const [id, setId] = useState(region?.id ?? "");
  const [name, setName] = useState(region?.name ?? "");
  const [probeUrl, setProbeUrl] = useState(region?.probeUrl ?? "");
  const isTaken = !region && (save.isIdle || save.isError) && others.some((other) => other.id === id);
  return (
    <FormDialog
      title={region ? `Edit “${region.name}”` : "New region"}
      submitLabel="Save region"
      disabled={isTaken}
      onSubmit={() => save.mutateAsync({ id, name, probeUrl: probeUrl.trim() || null })}
      onClose={onClose}
    >
      <Field
        label="Id"
        hint="As tickets and matches spell it."
        error={isTaken ? "A region with this id exists already." : undefined}
      >
        <Input
          {...ID_INPUT}
          disabled={region !== undefined}
          placeholder="eu-west"
          value={id}
          onChange={({ target }) => setId(target.value)}
        />
      </Field>
      <Field label="Name">
        <Input
          required
          maxLength={LIMITS.nameLength}
          placeholder="Western Europe"
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
      </Field>
      <Field
        label="Probe address"
        hint="Optional. Any small page served from the region, which players' browsers will time."
      >
        <Input
          type="url"
          maxLength={LIMITS.urlLength}
          value={probeUrl}
          onChange={({ target }) => setProbeUrl(target.value)}
        />
      </Field>
    </FormDialog>
  );
}
