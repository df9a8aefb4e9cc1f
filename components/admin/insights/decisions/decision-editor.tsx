"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Checkbox } from "@/components/ui/checkbox";
import { errorMessage } from "@/components/ui/errors";
import { ID_INPUT } from "@/components/ui/id-input";
import { ChoiceField, TextField } from "@/components/ui/text-field";
import { toast } from "@/components/ui/toast";
import { idFrom } from "@/components/ui/typed-values";
import { isSame } from "../../queues/rule-editor/draft";
import { useCan } from "../../shell/signed-in";
import { useTRPC, useTRPCClient } from "../../shell/trpc";
import { faultFinder, faultsOf } from "../metrics/faults";
import { describeMetric, type MetricDefinition, titleOf } from "../metrics/metric-words";
import { type Decision, type DecisionForm, type Definition, definitionOf, formOf, type TextKey } from "./decision-form";
import { RowEditor } from "./row-editor";
import { useCheck } from "./use-check";

interface DecisionEditorProps {
  /** The form follows this until it is edited. */
  start: Definition;
  /** Only for a new decision: the ids that it may not take, and a template's metric, which is made if it is missing. */
  creating?: { takenIds: string[]; metric?: MetricDefinition };
  onSaved: (saved: Decision) => void;
}

export function DecisionEditor({ start, creating, onSaved }: DecisionEditorProps): ReactNode {
  const client = useTRPCClient();
  const readOnly = !useCan("operate");
  const [edited, setEdited] = useState<DecisionForm>();
  const form = edited ?? formOf(start);
  const draft = definitionOf(form);
  const check = useCheck(draft);

  const saved = useQuery(useTRPC().metrics.list.queryOptions()).data?.items;
  const unsaved = saved?.some(({ id }) => id === creating?.metric?.id) ? undefined : creating?.metric;
  const metrics: MetricDefinition[] = [...(saved ?? []), ...(unsaved ? [unsaved] : [])];
  const metric = metrics.find(({ id }) => id === form.metric);

  const save = useMutation({
    mutationFn: async () => {
      if (unsaved && unsaved === metric) await client.metrics.save.mutate(unsaved);
      return client.decisions.save.mutate(draft);
    },
    onSuccess: (decision) => {
      toast(`Saved ${titleOf(decision)}`);
      onSaved(decision);
      if (!creating) setEdited(undefined);
    },
  });
  const faultAt = faultFinder([...check.faults, ...faultsOf(save.error)]);
  const change = (changes: Partial<DecisionForm>): void => {
    if (save.isError) save.reset();
    setEdited({ ...form, ...changes });
  };
  const bind = (key: TextKey) => ({
    value: form[key],
    error: faultAt(key),
    onChange: (value: string) => change({ [key]: value }),
  });
  const takenIds = creating?.takenIds ?? [];
  const rename = (name: string): void =>
    change(creating && form.id === idFrom(form.name, takenIds) ? { name, id: idFrom(name, takenIds) } : { name });
  const addRow = (): void => {
    const last = form.rows.at(-1)!;
    const key = Math.max(...form.rows.map((row) => row.key)) + 1;
    change({
      rows: [...form.rows, { key, op: last.op.startsWith(">") ? "<" : ">", threshold: last.threshold, set: last.set }],
    });
  };
  const isTaken = takenIds.includes(form.id);
  const unfinished = form.rows.findIndex(({ set, publish, webhook }) => !set && !publish && !webhook);

  return (
    <form
      className="space-y-4"
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate();
      }}
    >
      <fieldset disabled={readOnly} className="min-w-0 space-y-4">
        <Card title="What it watches">
          <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
            <TextField label="Name" maxLength={LIMITS.nameLength} {...bind("name")} onChange={rename} />
            <TextField
              {...ID_INPUT}
              label="Id"
              disabled={!creating}
              {...bind("id")}
              error={isTaken ? "A decision with this id exists already." : faultAt("id")}
            />
            <ChoiceField
              label="Metric"
              hint={
                metric && `${describeMetric(metric)}.${metric === unsaved ? " It is created with the decision." : ""}`
              }
              options={metrics.map((one) => ({ value: one.id, label: titleOf(one) }))}
              {...bind("metric")}
            />
            <TextField required type="number" label="Evaluate every" unit="s" {...bind("everySeconds")} />
          </div>
        </Card>
        <Card flush title="Rows" description="Tried from the top. The first that holds acts.">
          {form.rows.map(({ key }, index) => (
            <RowEditor
              key={key}
              {...{ index, metric, faultAt, readOnly }}
              rows={form.rows}
              warnings={check.warnings.filter(({ row }) => row === index).map(({ message }) => message)}
              onChange={(rows) => change({ rows })}
            />
          ))}
          {!readOnly && (
            <div className="px-4 py-3">
              <Button size="sm" icon={Plus} disabled={form.rows.length >= LIMITS.rowsPerDecision} onClick={addRow}>
                Add row
              </Button>
            </div>
          )}
        </Card>
        <Card title="Guards">
          <div className="mb-4 grid grid-cols-2 gap-4 lg:grid-cols-4">
            <TextField
              type="number"
              label="Lower bound"
              hint="No field is set below it."
              placeholder="None"
              {...bind("min")}
              error={faultAt("bounds")}
            />
            <TextField
              type="number"
              label="Upper bound"
              hint="No field is set above it."
              placeholder="None"
              {...bind("max")}
            />
            <TextField
              required
              type="number"
              label="Minimum samples"
              hint="With fewer, it does nothing."
              {...bind("minSamples")}
            />
            <TextField
              type="number"
              label="Pause"
              unit="s"
              hint="The least time between two actions."
              {...bind("pauseSeconds")}
            />
          </div>
          <Checkbox
            label="Dry run"
            hint="Records what it would have done, and changes nothing."
            checked={form.dryRun}
            onChange={(dryRun) => change({ dryRun })}
          />
        </Card>
      </fieldset>
      {!readOnly && (creating || !isSame(form, formOf(start))) && (
        <div className="sticky bottom-3 z-20 flex flex-wrap items-center gap-2 rounded-lg border border-line-strong bg-surface px-4 py-2.5 shadow-overlay">
          <p role="status" className="min-w-0 flex-1 basis-56 wrap-anywhere">
            {save.error ? (
              <span className="text-danger">{errorMessage(save.error)}</span>
            ) : unfinished >= 0 ? (
              `Row ${unfinished + 1} needs an action.`
            ) : creating ? (
              form.dryRun ? (
                "As a dry run, it will change nothing."
              ) : (
                "It starts to act as soon as it is saved."
              )
            ) : (
              "Unsaved changes"
            )}
          </p>
          {!creating && <Button onClick={() => setEdited(undefined)}>Discard</Button>}
          <Button type="submit" variant="primary" busy={save.isPending} disabled={!saved || isTaken || unfinished >= 0}>
            Save decision
          </Button>
        </div>
      )}
    </form>
  );
}
