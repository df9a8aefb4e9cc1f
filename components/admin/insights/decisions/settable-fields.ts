import { numericFields } from "@/server/core/rules";
import type { Fields } from "../../queues/rule-editor/draft";

/** How a decision or a sweep names a queue's patience. Its value is `false` while it is off. */
export const PATIENCE = { rule: "patience", field: "pointsPerSecond" } as const;

export function isPatience({ rule, field }: { rule: string; field: string }): boolean {
  return rule === PATIENCE.rule && field === PATIENCE.field;
}

/** The fields of a rule that hold one number (or one of a choice's values), as a select's options. Limits come first. */
export function limitOptions(rule: Fields): { value: string; label: string }[] {
  return numericFields(rule.type).map(({ key, label }) => ({ value: key, label }));
}
