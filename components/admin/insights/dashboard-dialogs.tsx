"use client";

import Link from "next/link";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { FormDialog } from "@/components/ui/dialog";
import { ChoiceField, TextField } from "@/components/ui/text-field";
import type { Outputs } from "../shell/trpc";
import { describeMetric, type Metric, titleOf } from "./metrics/metric-words";

export type Dashboard = Outputs["dashboards"]["save"];
export type Chart = Dashboard["charts"][number];

interface DialogProps<Value> {
  /** Left out for a new one. */
  current?: Value;
  onSave: (value: Value) => Promise<unknown>;
  onClose: () => void;
}

export function NameDialog({ current, onSave, onClose }: DialogProps<string>): ReactNode {
  const [name, setName] = useState(current ?? "");
  return (
    <FormDialog
      title={current ? `Rename “${current}”` : "New dashboard"}
      submitLabel={current ? "Rename" : "Create dashboard"}
      onSubmit={() => onSave(name)}
      onClose={onClose}
    >
      <TextField required label="Name" maxLength={LIMITS.nameLength} value={name} onChange={setName} />
    </FormDialog>
  );
}

const KINDS = [
  { value: "line", label: "Lines" },
  { value: "bar", label: "Bars" },
];

export function ChartDialog({
  current,
  metrics,
  onSave,
  onClose,
}: DialogProps<Chart> & { metrics: Metric[] }): ReactNode {
  const [metricId, setMetricId] = useState(current?.metric ?? "");
  const [title, setTitle] = useState(current?.title ?? "");
  const [kind, setKind] = useState<string>(current?.kind ?? "line");
  const metric = metrics.find(({ id }) => id === metricId);
  const elsewhere = (
    <>
      To chart something else,{" "}
      <Link href="/admin/metrics" className="link underline">
        make a metric
      </Link>{" "}
      first.
    </>
  );
  return (
    <FormDialog
      title={current ? "Edit chart" : "Add a chart"}
      submitLabel={current ? "Save chart" : "Add chart"}
      onSubmit={() => onSave({ metric: metricId, title: title.trim() || undefined, kind: kind as Chart["kind"] })}
      onClose={onClose}
    >
      <ChoiceField
        label="Metric"
        hint={metric ? describeMetric(metric) : elsewhere}
        options={metrics.map((one) => ({ value: one.id, label: titleOf(one) }))}
        value={metricId}
        onChange={setMetricId}
      />
      <TextField
        label="Title"
        hint="Optional."
        maxLength={LIMITS.nameLength}
        placeholder={metric && titleOf(metric)}
        value={title}
        onChange={setTitle}
      />
      <ChoiceField label="Drawn as" options={KINDS} value={kind} onChange={setKind} />
    </FormDialog>
  );
}
