import { LIMITS } from "@/client/limits";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { limitOptions } from "../decisions/settable-fields";
import { type Fields, listAt, valueAt, withValue } from "../rule-editor/draft";

export interface Limit {
  rule: string;
  field: string;
}

export interface SweepChoice extends Limit {
  value: string;
  label: string;
  current: number;
  /** Whether a later step of the rule replaces it. */
  widens: boolean;
}

const rulesOf = (draft: QueueConfigInput): Fields[] => listAt(draft, ["rules"]) as Fields[];

/** The fields of the draft's rules that hold a number. */
export function sweepChoices(draft: QueueConfigInput): SweepChoice[] {
  return rulesOf(draft).flatMap((rule) =>
    limitOptions(rule).flatMap(({ value: field, label }) => {
      const current = rule[field];
      if (typeof current !== "number" || typeof rule.id !== "string") return [];
      const widens = listAt(rule, ["expand"]).some((step) => valueAt(step, [field]) !== undefined);
      return { value: `${rule.id} ${field}`, label: `${rule.id}: ${label}`, rule: rule.id, field, current, widens };
    }),
  );
}

/** Whole numbers on both sides of the present one. */
export function valuesAround(current: number): string {
  const values = current < 4 ? [0, 1, 2, 3, 5] : [0.25, 0.5, 1.5, 2, 4].map((factor) => Math.round(current * factor));
  return [...new Set([...values, current])].sort((a, b) => a - b).join(", ");
}

/** In order and each once; null unless the text is a list of numbers that one sweep can take. */
export function parseValues(text: string): number[] | null {
  const values = [
    ...new Set(
      text
        .split(/[\s,;]+/)
        .filter(Boolean)
        .map(Number),
    ),
  ].sort((a, b) => a - b);
  return values.length > 0 && values.length <= LIMITS.sweepPoints && values.every(Number.isFinite) ? values : null;
}

export function limitIn(draft: QueueConfigInput, { rule, field }: Limit): unknown {
  return rulesOf(draft).find(({ id }) => id === rule)?.[field];
}

/** The same draft if it no longer has the rule. */
export function withLimit(draft: QueueConfigInput, { rule, field }: Limit, value: unknown): QueueConfigInput {
  const index = rulesOf(draft).findIndex(({ id }) => id === rule);
  return index < 0 ? draft : (withValue(draft, ["rules", index, field], value) as QueueConfigInput);
}
