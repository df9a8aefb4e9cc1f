"use client";

import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { ConfirmDialog, FormDialog } from "@/components/ui/dialog";
import { DiffView } from "@/components/ui/diff-view";
import { Field } from "@/components/ui/field";
import { formatCount } from "@/components/ui/format";
import { Input } from "@/components/ui/input";
import { toast } from "@/components/ui/toast";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { useTRPC } from "../../shell/trpc";
import { type Fault, sentenceOf } from "./form-context";
import type { Draft, Saved } from "./use-draft";

interface SaveBarProps {
  queueId: string;
  latest: Saved;
  editing: Draft;
  faults: Fault[];
}

/** Stays in view for as long as there are unsaved changes. */
export function SaveBar({ queueId, latest, editing, faults }: SaveBarProps): ReactNode {
  const [dialog, setDialog] = useState<"save" | "discard" | "catch up">();
  const close = (): void => setDialog(undefined);
  const [fault] = faults;
  return (
    <div className="sticky bottom-3 z-20 flex flex-wrap items-center gap-x-4 gap-y-2 rounded-lg border border-line-strong bg-surface px-4 py-2.5 shadow-overlay">
      <div role="status" className="min-w-0 flex-1 basis-56">
        <p className="font-medium">{formatCount(editing.changes, "unsaved change")}</p>
        {editing.stale && (
          <p className="text-[13px] text-warning">Somebody saved version {latest.version} while you were editing.</p>
        )}
        {fault && (
          <p className="text-[13px] wrap-anywhere text-danger">
            {formatCount(faults.length, "error")}. {fault.path && <code className="text-xs">{fault.path}: </code>}
            {sentenceOf(fault.message)}
          </p>
        )}
      </div>
      <div className="flex gap-2">
        <Button onClick={() => setDialog("discard")}>Discard</Button>
        {editing.stale ? (
          <Button variant="primary" onClick={() => setDialog("catch up")}>
            See their changes
          </Button>
        ) : (
          <Button variant="primary" disabled={faults.length > 0} onClick={() => setDialog("save")}>
            Review and save
          </Button>
        )}
      </div>
      {dialog === "save" && <SaveDialog queueId={queueId} editing={editing} onClose={close} />}
      {dialog === "catch up" && <CatchUpDialog queueId={queueId} latest={latest} editing={editing} onClose={close} />}
      {dialog === "discard" && (
        <ConfirmDialog
          action="Discard changes"
          target={queueId}
          description="The saved version stays as it is."
          onConfirm={editing.discard}
          onClose={close}
        />
      )}
    </div>
  );
}

type DialogProps = Pick<SaveBarProps, "queueId" | "editing"> & { onClose: () => void };

function SaveDialog({ queueId, editing: { base, draft, discard }, onClose }: DialogProps): ReactNode {
  const trpc = useTRPC();
  const queries = useQueryClient();
  const [note, setNote] = useState("");
  const save = useMutation(trpc.queues.save.mutationOptions());
  const submit = async (): Promise<void> => {
    const saved = await save.mutateAsync({
      id: queueId,
      config: draft as QueueConfigInput,
      ifVersion: base.version,
      note: note || undefined,
    });
    queries.setQueryData(trpc.queues.get.queryKey({ id: queueId }), saved);
    discard();
    toast(`Saved as version ${saved.version}`);
  };
  return (
    <FormDialog
      wide
      title={`Save version ${base.version + 1} of ${queueId}`}
      description="Waiting tickets get the change at the next pass."
      submitLabel="Save"
      onSubmit={submit}
      onClose={onClose}
    >
      <DiffView before={base.config} after={draft} />
      <Field label="Note" hint="Optional. Shown in the history.">
        <Input
          value={note}
          maxLength={LIMITS.noteLength}
          placeholder="Why this change?"
          onChange={({ target }) => setNote(target.value)}
        />
      </Field>
    </FormDialog>
  );
}

function CatchUpDialog({ queueId, latest, editing, onClose }: DialogProps & { latest: Saved }): ReactNode {
  const { data: theirs } = useQuery(useTRPC().queueVersions.get.queryOptions({ id: queueId, version: latest.version }));
  return (
    <FormDialog
      wide
      title={`What changed from version ${editing.base.version} to ${latest.version}`}
      description={
        theirs ? `Last saved by ${theirs.author.name}${theirs.note ? `: “${theirs.note}”` : "."}` : undefined
      }
      submitLabel="Combine with my changes"
      onSubmit={editing.catchUp}
      onClose={onClose}
    >
      <DiffView before={editing.base.config} after={latest.config} />
      <p className="text-muted">
        Where you both changed the same value, yours stands. You review the result before it is saved.
      </p>
    </FormDialog>
  );
}
