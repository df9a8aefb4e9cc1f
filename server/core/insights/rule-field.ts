import type { QueueConfigInput } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";

export interface RuleField {
  rule: string;
  field: string;
}

/** These make a rule what it is. The rest are its limits and settings. */
const FIXED_FIELDS = ["id", "type", "attribute", "expand"];

/**
 * Patience is addressed like a rule's field, and is `false` while it is off. No rule has a field `pointsPerSecond`, so a
 * rule whose id is "patience" can still be reached.
 */
export function isPatience({ rule, field }: RuleField): boolean {
  return rule === "patience" && field === "pointsPerSecond";
}

/** Reads a field of a rule, in a configuration as written or with its defaults. */
export function ruleField(
  config: Pick<QueueConfigInput, "patience"> & { rules?: readonly { id: string }[] },
  { rule, field }: RuleField,
): unknown {
  if (isPatience({ rule, field })) return config.patience?.pointsPerSecond ?? false;
  const found = config.rules?.find(({ id }) => id === rule);
  if (!found && rule === "patience")
    throw new Refusal("invalid", "Patience has one field, pointsPerSecond. The value false switches it off.");
  if (!found) throw new Refusal("invalid", `The queue has no rule "${rule}".`);
  if (FIXED_FIELDS.includes(field))
    throw new Refusal("invalid", `A rule's ${field} can be changed only in the editor.`);
  return Object.hasOwn(found, field) ? (found as Record<string, unknown>)[field] : undefined;
}

/** A copy of the configuration with one field of one rule replaced. It has yet to be validated. */
export function withRuleField(config: QueueConfigInput, target: RuleField, value: unknown): QueueConfigInput {
  if (isPatience(target)) {
    const { patience, ...others } = config;
    return value === false ? others : { ...config, patience: { ...patience, pointsPerSecond: value as number } };
  }
  ruleField(config, target);
  const rules = config.rules?.map((rule) => (rule.id === target.rule ? { ...rule, [target.field]: value } : rule));
  return { ...config, rules };
}
