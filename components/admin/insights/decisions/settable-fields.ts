import type { Fields } from "../../queues/rule-editor/draft";
import { kindOf } from "../../queues/rule-editor/rule-kinds";

/** How a decision or a sweep names a queue's patience. Its value is `false` while it is off. */
export const PATIENCE = { rule: "patience", field: "pointsPerSecond" } as const;

export function isPatience({ rule, field }: { rule: string; field: string }): boolean {
  return rule === PATIENCE.rule && field === PATIENCE.field;
}

/** The fields of a rule that hold one number (or one of a choice's values), as a select's options. Limits come first. */
export function limitOptions(rule: Fields): { value: string; label: string }[] {
  const limits = (kindOf(rule)?.limits ?? []).filter(({ form }) => form === undefined);
  return [...limits, { key: "weight", label: "Weight" }].map(({ key, label }) => ({ value: key, label }));
}
