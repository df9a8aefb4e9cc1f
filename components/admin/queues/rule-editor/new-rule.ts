import { type AnyRuleType, RULE_TYPES } from "@/server/core/rules";
import type { Fields } from "./draft";

/** The attributes that a type of rule can read, those that suit it best first. */
export function attributesFor({ reads = [], prefers = reads[0] }: AnyRuleType, draft: Fields): string[] {
  const declared = Object.entries({ rating: { type: "number" }, ...(draft.attributes as Record<string, Fields>) });
  const types = reads.toSorted((a, b) => Number(b === prefers) - Number(a === prefers));
  return types.flatMap((wanted) => declared.filter(([, { type }]) => type === wanted).map(([name]) => name));
}

export function newRule(type: string, draft: Fields): Fields {
  const taken = new Set(((draft.rules ?? []) as Fields[]).map(({ id }) => id));
  let id = type;
  for (let number = 2; taken.has(id); number++) id = `${type}${number}`;
  const [attribute] = attributesFor(RULE_TYPES.get(type)!, draft);
  return { id, type, ...(attribute && { attribute }), ...RULE_TYPES.get(type)!.start };
}
