import type { Json } from "@/client/values";
import { numberFrom, plainFrom, textOfPlain } from "@/components/ui/typed-values";
import type { Outputs } from "../../shell/trpc";
import type { Operator } from "../metrics/metric-words";

export type Decision = Outputs["decisions"]["get"];
export type Definition = Omit<Decision, "enabled" | "lastEvaluation" | "warnings">;
type Row = Definition["rows"][number];

export interface SetForm {
  queue: string;
  rule: string;
  field: string;
  how: "value" | "by";
  amount: string;
}

export interface RowForm {
  /** Stays with the row when it is moved. */
  key: number;
  op: string;
  threshold: string;
  set?: SetForm;
  publish?: { channel: string; message: unknown };
  webhook?: { id: string };
}

export type TextKey = "id" | "name" | "metric" | "everySeconds" | "min" | "max" | "minSamples" | "pauseSeconds";

/** A decision as it is typed. */
export type DecisionForm = Record<TextKey, string> & { rows: RowForm[]; dryRun: boolean };

export const BLANK: Definition = {
  id: "",
  metric: "",
  everySeconds: 60,
  rows: [{ when: { op: ">", value: 0 } }],
  minSamples: 1,
  pauseSeconds: 0,
  dryRun: false,
};

function rowFormOf({ when, set, publish, webhook }: Row, key: number): RowForm {
  return {
    key,
    op: when.op,
    threshold: String(when.value),
    set: set && {
      queue: set.queue,
      rule: set.rule,
      field: set.field,
      how: set.by === undefined ? "value" : "by",
      amount: textOfPlain(set.by ?? set.value ?? ""),
    },
    publish: publish && { channel: publish.channel, message: publish.message },
    webhook,
  };
}

export function formOf(decision: Definition): DecisionForm {
  return {
    id: decision.id,
    name: decision.name ?? "",
    metric: decision.metric,
    everySeconds: String(decision.everySeconds),
    rows: decision.rows.map(rowFormOf),
    min: String(decision.bounds?.min ?? ""),
    max: String(decision.bounds?.max ?? ""),
    minSamples: String(decision.minSamples),
    pauseSeconds: String(decision.pauseSeconds),
    dryRun: decision.dryRun,
  };
}

function setOf({ how, amount, ...target }: SetForm): Row["set"] {
  return how === "by" ? { ...target, by: Number(amount) } : { ...target, value: plainFrom(amount) };
}

export function definitionOf(form: DecisionForm): Definition {
  const [min, max] = [numberFrom(form.min), numberFrom(form.max)];
  return {
    id: form.id,
    name: form.name.trim() || undefined,
    metric: form.metric,
    everySeconds: Number(form.everySeconds),
    rows: form.rows.map(({ op, threshold, set, publish, webhook }) => ({
      when: { op: op as Operator, value: Number(threshold) },
      set: set && setOf(set),
      publish: publish && { channel: publish.channel.trim(), message: publish.message as Json },
      webhook,
    })),
    bounds: min === undefined && max === undefined ? undefined : { min, max },
    minSamples: Number(form.minSamples),
    pauseSeconds: Number(form.pauseSeconds),
    dryRun: form.dryRun,
  };
}
