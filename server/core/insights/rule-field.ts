import type { QueueConfigInput } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";

export interface RuleField {
  rule: string;
  field: string;
}

/** These make a rule what it is. The rest are its limits and settings. */
const FIXED_FIELDS = ["id", "type", "attribute", "expand"];

/** Reads a field of a rule, in a configuration as written or with its defaults. */
export function ruleField(config: { rules?: readonly { id: string }[] }, { rule, field }: RuleField): unknown {
  const found = config.rules?.find(({ id }) => id === rule);
  if (!found) throw new Refusal("invalid", `The queue has no rule "${rule}".`);
  if (FIXED_FIELDS.includes(field))
    throw new Refusal("invalid", `A rule's ${field} can be changed only in the editor.`);
  return Object.hasOwn(found, field) ? (found as Record<string, unknown>)[field] : undefined;
}

/** A copy of the configuration with one field of one rule replaced. It has yet to be validated. */
export function withRuleField(config: QueueConfigInput, target: RuleField, value: unknown): QueueConfigInput {
  ruleField(config, target);
  const rules = config.rules?.map((rule) => (rule.id === target.rule ? { ...rule, [target.field]: value } : rule));
  return { ...config, rules };
}
