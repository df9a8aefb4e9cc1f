import { z } from "zod";
import { RATING, declarationOf, type AttributeDeclarations } from "../attributes-schema";
import type { Layout } from "../matching/layout";
import { atMost } from "./at-most";
import { bucket } from "./bucket";
import { latency } from "./latency";
import { limitsOverTime } from "./limits-over-time";
import { noRematch } from "./no-rematch";
import { overlap } from "./overlap";
import { roles } from "./roles";
import type { FormField, Needs, RuleSetting, RuleType } from "./rule-type";
import { same } from "./same";
import { spread } from "./spread";
import { teamBalance } from "./team-balance";

/** Every rule type, in the order of the editor's menu. */
const TYPES = [spread, same, atMost, bucket, overlap, latency, teamBalance, roles, noRematch];

type Schema = (typeof TYPES)[number]["schema"];
export const ruleSchema = z.discriminatedUnion("type", TYPES.map(({ schema }) => schema) as [Schema, ...Schema[]]);
export type Rule = z.infer<typeof ruleSchema>;
export type AnyRuleType = RuleType<Schema, Rule>;

export const RULE_TYPES = new Map(TYPES.map((type) => [type.schema.shape.type.value as string, type as AnyRuleType]));

export const typeOf = (rule: Rule): AnyRuleType => RULE_TYPES.get(rule.type)!;
export const needsOf = (rule: Rule): Needs => typeOf(rule).needs?.(rule) ?? {};

/** The rules as they stand at the start and after each of their steps. */
export const everyStage = (rules: readonly Rule[]): Rule[] => rules.flatMap(limitsOverTime).map(({ rule }) => rule);

/** The fields that a decision or a sweep can set: those that hold one number or one of a choice's values. */
export function numericFields(type: unknown): FormField[] {
  const limits = RULE_TYPES.get(String(type))?.fields.filter(({ fixed, options }) => !fixed && !options) ?? [];
  return [...limits.filter(({ form = "value" }) => form === "value"), { key: "weight", label: "Weight" }];
}

/** For a rule whose attribute is declared. */
export function settingOf(rule: Rule, attributes: AttributeDeclarations, layout: Layout): RuleSetting {
  return { layout, declaration: declarationOf(attributes, "attribute" in rule ? rule.attribute : RATING)! };
}
