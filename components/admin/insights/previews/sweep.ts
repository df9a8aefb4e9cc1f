import { LIMITS } from "@/client/limits";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { type Fields, listAt, valueAt, withValue } from "../../queues/rule-editor/draft";
import { isPatience, limitOptions, PATIENCE } from "../decisions/settable-fields";

export interface Limit {
  rule: string;
  field: string;
}

/** `false` is patience switched off. */
export type SweptValue = number | false;

export const formatSwept = (value: SweptValue): string => (value === false ? "off" : String(value));

export interface SweepChoice extends Limit {
  value: string;
  label: string;
  /** The values to try at first, as they are typed. */
  suggested: string;
  /** Whether a later step of the rule replaces it. */
  widens: boolean;
}

const rulesOf = (draft: QueueConfigInput): Fields[] => listAt(draft, ["rules"]) as Fields[];

const PATIENCE_CHOICE = {
  ...PATIENCE,
  value: "patience",
  label: "Patience, in points a second",
  suggested: "1, 2, 5, 10, 20, 50, off",
  widens: false,
};

/** The fields of the draft's rules that hold a number, and patience. */
export function sweepChoices(draft: QueueConfigInput): SweepChoice[] {
  const limits = rulesOf(draft).flatMap((rule) =>
    limitOptions(rule).flatMap(({ value: field, label }) => {
      const current = rule[field];
      if (typeof current !== "number" || typeof rule.id !== "string") return [];
      const widens = listAt(rule, ["expand"]).some((step) => valueAt(step, [field]) !== undefined);
      return {
        value: `${rule.id} ${field}`,
        label: `${rule.id}: ${label}`,
        rule: rule.id,
        field,
        suggested: valuesAround(current),
        widens,
      };
    }),
  );
  return [...limits, PATIENCE_CHOICE];
}

/** Whole numbers on both sides of the present one. */
function valuesAround(current: number): string {
  const values = current < 4 ? [0, 1, 2, 3, 5] : [0.25, 0.5, 1.5, 2, 4].map((factor) => Math.round(current * factor));
  return [...new Set([...values, current])].sort((a, b) => a - b).join(", ");
}

/** In order and each once; null unless the text is a list that one sweep of this limit can take. */
export function parseValues(text: string, limit: Limit): SweptValue[] | null {
  const words = text
    .toLowerCase()
    .split(/[\s,;]+/)
    .filter(Boolean);
  const hasOff = isPatience(limit) && words.includes("off");
  const numbers = [...new Set(words.filter((word) => !hasOff || word !== "off").map(Number))].sort((a, b) => a - b);
  const values: SweptValue[] = hasOff ? [...numbers, false] : numbers;
  return values.length > 0 && values.length <= LIMITS.sweepPoints && numbers.every(Number.isFinite) ? values : null;
}

export function limitIn(draft: QueueConfigInput, { rule, field }: Limit): unknown {
  if (isPatience({ rule, field })) return valueAt(draft, [rule, field]) ?? false;
  return rulesOf(draft).find(({ id }) => id === rule)?.[field];
}

/** The same draft if it no longer has the rule. */
export function withLimit(draft: QueueConfigInput, { rule, field }: Limit, value: unknown): QueueConfigInput {
  if (isPatience({ rule, field }))
    return withValue(draft, [rule], value === false ? undefined : { [field]: value }) as QueueConfigInput;
  const index = rulesOf(draft).findIndex(({ id }) => id === rule);
  return index < 0 ? draft : (withValue(draft, ["rules", index, field], value) as QueueConfigInput);
}
