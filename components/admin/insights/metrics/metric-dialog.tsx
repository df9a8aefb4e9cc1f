"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import clsx from "clsx";
import { Plus, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button, IconButton } from "@/components/ui/button";
import { Checkbox } from "@/components/ui/checkbox";
import { FormDialog } from "@/components/ui/dialog";
import { ID_INPUT } from "@/components/ui/id-input";
import { JsonView } from "@/components/ui/json-field";
import { ChoiceField, TextField } from "@/components/ui/text-field";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { idFrom, plainFrom, textOfPlain } from "@/components/ui/typed-values";
import { useQueues } from "../../queues/use-queues";
import { type Outputs, useTRPC } from "../../shell/trpc";
import { type FaultAt, faultFinder, faultsOf } from "./faults";
import {
  AGGREGATE_NAMES,
  type Metric,
  type MetricDefinition,
  type Operator,
  OPERATORS,
  SHARE,
  titleOf,
} from "./metric-words";

export type EventType = Outputs["events"]["types"]["items"][number];

const AGGREGATES = Object.entries(AGGREGATE_NAMES).map(([value, label]) => ({ value, label }));
const PATH_INPUT = { maxLength: LIMITS.attributeTextLength, spellCheck: false, autoCapitalize: "off" };

type Filter = Record<"field" | "op" | "value", string>;
type Form = Record<
  "name" | "unit" | "event" | "field" | "aggregate" | "windowSeconds" | "queue" | "splitBy",
  string
> & {
  filters: Filter[];
  includePlayerEvents: boolean;
};

function formOf(metric: Partial<MetricDefinition>): Form {
  const { name = "", unit = "", event = "", field = "", aggregate = "avg", queue = "", splitBy = "" } = metric;
  return {
    ...{ name, unit, event, field, aggregate, queue, splitBy },
    windowSeconds: String(metric.windowSeconds ?? 60),
    filters: (metric.filters ?? []).map((filter) => ({ ...filter, value: textOfPlain(filter.value) })),
    includePlayerEvents: metric.includePlayerEvents ?? false,
  };
}

function metricOf(id: string, form: Form): MetricDefinition {
  const given = (text: string): string | undefined => text.trim() || undefined;
  return {
    ...form,
    id,
    name: given(form.name),
    unit: given(form.unit),
    field: given(form.field),
    queue: given(form.queue),
    splitBy: given(form.splitBy),
    aggregate: form.aggregate as Metric["aggregate"],
    windowSeconds: Number(form.windowSeconds),
    filters: form.filters.map(({ field, op, value }) => ({ field, op: op as Operator, value: plainFrom(value) })),
  };
}

const pathTo = (key: string): string => (/^[A-Za-z_]\w*$/.test(key) ? `$.${key}` : `$[${JSON.stringify(key)}]`);

interface MetricDialogProps {
  /** A saved metric, or what a new one starts with. */
  metric: Partial<MetricDefinition>;
  takenIds: string[];
  onClose: () => void;
}

export function MetricDialog({ metric, takenIds, onClose }: MetricDialogProps): ReactNode {
  const trpc = useTRPC();
  const types = useQuery(trpc.events.types.queryOptions()).data?.items ?? [];
  const queues = useQueues().options;
  const save = useMutation(
    trpc.metrics.save.mutationOptions({ onSuccess: (saved) => toast(`Saved ${titleOf(saved)}`) }),
  );
  const [form, setForm] = useState(() => formOf(metric));
  const [typedId, setTypedId] = useState(metric.id);
  const [taken] = useState(metric.id === undefined ? takenIds : []);
  const id = typedId ?? idFrom(form.name, taken);
  const faultAt = faultFinder(faultsOf(save.error));
  const type = types.find((one) => one.type === form.event);
  const paths = type?.fields.map(pathTo) ?? [];

  const change = (changes: Partial<Form>): void => setForm({ ...form, ...changes });
  const bind = (key: Exclude<keyof Form, "filters" | "includePlayerEvents">) => ({
    value: form[key],
    error: faultAt(key),
    onChange: (value: string) => change({ [key]: value }),
  });
  return (
    <FormDialog
      wide
      title={metric.id === undefined ? "New metric" : `Edit “${metric.name ?? metric.id}”`}
      description={`It is worked out from the events of the last ${LIMITS.eventRetentionDays} days, and from each new one. Changing what it counts starts its history afresh from those events.`}
      submitLabel="Save metric"
      disabled={taken.includes(id)}
      onSubmit={() => save.mutateAsync(metricOf(id, form))}
      onClose={onClose}
    >
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <TextField label="Name" maxLength={LIMITS.nameLength} placeholder="Longest wait" {...bind("name")} />
        <TextField
          {...ID_INPUT}
          label="Id"
          disabled={metric.id !== undefined}
          error={taken.includes(id) ? "A metric with this id exists already." : faultAt("id")}
          value={id}
          onChange={setTypedId}
        />
        <TextField
          {...ID_INPUT}
          label="Event"
          placeholder="match.created"
          suggestions={types.map((one) => one.type)}
          {...bind("event")}
        />
        <TextField
          {...PATH_INPUT}
          label="Field"
          hint="A JSONPath into the event's data. Leave it empty to count events."
          placeholder="$.waitSeconds"
          suggestions={paths}
          {...bind("field")}
        />
      </div>
      {form.event && <Example short type={type} />}
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-3">
        <ChoiceField label="Aggregate" options={AGGREGATES} {...bind("aggregate")} />
        <TextField
          required
          type="number"
          label="Window"
          unit="s"
          min={1}
          max={LIMITS.metricWindowSeconds}
          hint="What decisions look back over."
          {...bind("windowSeconds")}
        />
        <TextField
          label="Unit"
          maxLength={16}
          hint={`“${SHARE}” shows 0 to 1 as a percentage.`}
          suggestions={["s", "ms", "points", SHARE]}
          {...bind("unit")}
        />
        <ChoiceField label="Queue" none="All queues" options={queues} {...bind("queue")} />
        <TextField
          {...PATH_INPUT}
          label="Split by"
          hint="Optional. Charts draw a line for each value."
          placeholder="$.region"
          suggestions={paths}
          className="sm:col-span-2"
          {...bind("splitBy")}
        />
      </div>
      <Filters filters={form.filters} paths={paths} faultAt={faultAt} onChange={(filters) => change({ filters })} />
      <Checkbox
        label="Count events sent by players"
        hint="Players can send any value, so they could steer a decision that reads this metric."
        checked={form.includePlayerEvents}
        onChange={(includePlayerEvents) => change({ includePlayerEvents })}
      />
    </FormDialog>
  );
}

export function Example({ type, short }: { type: EventType | undefined; short?: boolean }): ReactNode {
  if (!type?.latest)
    return (
      <p className="text-xs text-muted">
        No event of this type has arrived yet.{type && ` Its fields are ${type.fields.join(", ")}.`}
      </p>
    );
  return (
    <div className={clsx("space-y-1", short && "[&>pre]:max-h-40")}>
      <p className="text-xs text-muted">
        The latest {type.type}, <Time at={type.latest.at} />
      </p>
      <JsonView value={type.latest.data} />
    </div>
  );
}

interface FiltersProps {
  filters: Filter[];
  paths: string[];
  faultAt: FaultAt;
  onChange: (filters: Filter[]) => void;
}

function Filters({ filters, paths, faultAt, onChange }: FiltersProps): ReactNode {
  return (
    <fieldset className="min-w-0 space-y-2">
      <legend className="mb-1 text-[13px] font-medium">Filters</legend>
      {filters.map((filter, index) => {
        const bind = (key: keyof Filter, label: string) => ({
          label: `Filter ${index + 1} ${label}`,
          hideLabel: true,
          value: filter[key],
          error: faultAt("filters", index, key),
          onChange: (value: string) => onChange(filters.with(index, { ...filter, [key]: value })),
        });
        return (
          <div key={index} className="grid grid-cols-[1fr_1fr_auto] items-start gap-2 sm:grid-cols-[2fr_1fr_1fr_auto]">
            <TextField
              {...PATH_INPUT}
              required
              placeholder="$.region"
              suggestions={paths}
              className="max-sm:col-span-3"
              {...bind("field", "field")}
            />
            <ChoiceField options={OPERATORS} {...bind("op", "comparison")} />
            <TextField required placeholder="Value" {...bind("value", "value")} />
            <IconButton
              icon={X}
              label={`Remove filter ${index + 1}`}
              onClick={() => onChange(filters.toSpliced(index, 1))}
            />
          </div>
        );
      })}
      {filters.length > 0 && (
        <p className="text-xs text-muted">
          An event counts if all hold. Put a number in double quotes to compare it as text.
        </p>
      )}
      <Button
        size="sm"
        icon={Plus}
        disabled={filters.length >= LIMITS.filtersPerTicket}
        onClick={() => onChange([...filters, { field: "", op: "==", value: "" }])}
      >
        Add filter
      </Button>
    </fieldset>
  );
}
