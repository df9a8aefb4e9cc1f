"use client";

import { ArrowDown, ArrowUp, Plus, Trash, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { ChoiceField, TextField } from "@/components/ui/text-field";
import { useQueues } from "../../queues/use-queues";
import type { FaultAt } from "../metrics/faults";
import { type MetricDefinition, OPERATORS, SHARE, titleOf } from "../metrics/metric-words";
import type { RowForm } from "./decision-form";
import { PublishAction, SetAction, setActionFor, WebhookAction } from "./row-actions";

const ACTION_NAMES = { set: "Set a rule or patience", publish: "Publish a message", webhook: "Call a webhook" };
type ActionKind = keyof typeof ACTION_NAMES;
const ACTION_KINDS = Object.keys(ACTION_NAMES) as ActionKind[];

interface RowEditorProps {
  rows: RowForm[];
  index: number;
  metric: MetricDefinition | undefined;
  warnings: string[];
  faultAt: FaultAt;
  readOnly: boolean;
  onChange: (rows: RowForm[]) => void;
}

export function RowEditor({ rows, index, metric, warnings, faultAt, readOnly, onChange }: RowEditorProps): ReactNode {
  const row = rows[index]!;
  const name = `row ${index + 1}`;
  const { queues, options } = useQueues();
  const change = (changes: Partial<RowForm>): void => onChange(rows.with(index, { ...row, ...changes }));
  const swapWith = (other: number): void => onChange(rows.with(index, rows[other]!).with(other, row));

  const fresh: Pick<RowForm, ActionKind> = {
    set:
      rows.find(({ set }) => set)?.set ??
      setActionFor(queues.find(({ id }) => id === (metric?.queue ?? options[0]?.value))),
    publish: { channel: "", message: { text: "${metric} is at ${value}" } },
    webhook: { id: "" },
  };
  const editors: Record<ActionKind, ReactNode> = {
    set: row.set && <SetAction action={row.set} onChange={(set) => change({ set })} />,
    publish: row.publish && <PublishAction action={row.publish} onChange={(publish) => change({ publish })} />,
    webhook: row.webhook && <WebhookAction action={row.webhook} onChange={(webhook) => change({ webhook })} />,
  };
  const missing = ACTION_KINDS.filter((kind) => !row[kind]);

  return (
    <div role="group" aria-label={`Row ${index + 1}`} className="space-y-3 border-b p-4">
      <div className="flex flex-wrap items-center gap-2">
        <span className="grid size-6 place-items-center rounded bg-subtle text-xs font-medium">{index + 1}</span>
        <span className="min-w-0 wrap-anywhere">
          {index === 0 ? "If" : "Otherwise, if"}{" "}
          <b className="font-medium">{metric ? titleOf(metric) : "the metric"}</b>
        </span>
        <ChoiceField
          hideLabel
          label="Comparison"
          className="w-32"
          options={OPERATORS}
          value={row.op}
          onChange={(op) => change({ op })}
        />
        <TextField
          required
          hideLabel
          type="number"
          label="Threshold"
          className="w-36"
          unit={metric?.unit === SHARE ? "of 1" : metric?.unit}
          error={faultAt("rows", index, "when")}
          value={row.threshold}
          onChange={(threshold) => change({ threshold })}
        />
        {!readOnly && rows.length > 1 && (
          <span className="ml-auto flex">
            <IconButton
              icon={ArrowUp}
              label={`Move ${name} up`}
              disabled={index === 0}
              onClick={() => swapWith(index - 1)}
            />
            <IconButton
              icon={ArrowDown}
              label={`Move ${name} down`}
              disabled={index === rows.length - 1}
              onClick={() => swapWith(index + 1)}
            />
            <IconButton icon={Trash} label={`Remove ${name}`} onClick={() => onChange(rows.toSpliced(index, 1))} />
          </span>
        )}
      </div>
      <div className="space-y-3 md:pl-8">
        {ACTION_KINDS.filter((kind) => row[kind]).map((kind) => (
          <div
            key={kind}
            role="group"
            aria-label={ACTION_NAMES[kind]}
            className="relative space-y-2 rounded-md border bg-canvas/60 p-3"
          >
            <p className="text-xs font-medium text-muted">{ACTION_NAMES[kind]}</p>
            {editors[kind]}
            {faultAt("rows", index, kind) && (
              <p role="alert" className="text-xs wrap-anywhere text-danger">
                {kind === "webhook" && !row.webhook?.id ? "Choose a webhook." : faultAt("rows", index, kind)}
              </p>
            )}
            {!readOnly && (
              <IconButton
                icon={X}
                label="Remove this action"
                className="absolute top-1 right-1"
                onClick={() => change({ [kind]: undefined })}
              />
            )}
          </div>
        ))}
        {!readOnly && missing.length > 0 && (
          <div className="flex flex-wrap items-center gap-2">
            {missing.length === ACTION_KINDS.length && (
              <span className="text-[13px] text-muted">This row needs an action:</span>
            )}
            {missing.map((kind) => (
              <Button
                key={kind}
                size="sm"
                variant={missing.length === ACTION_KINDS.length ? "secondary" : "ghost"}
                icon={Plus}
                onClick={() => change({ [kind]: fresh[kind] })}
              >
                {ACTION_NAMES[kind]}
              </Button>
            ))}
          </div>
        )}
        {warnings.map((warning) => (
          <Notice key={warning} tone="warning">
            {warning}
          </Notice>
        ))}
      </div>
    </div>
  );
}
