import { z } from "zod";
import { RATING, declarationOf, type AttributeDeclarations } from "../attributes-schema";
import type { Layout } from "../matching/layout";
import { atMost, atMostSchema } from "./at-most";
import { bucket, bucketSchema } from "./bucket";
import { latency, latencySchema } from "./latency";
import { noRematch, noRematchSchema } from "./no-rematch";
import { overlap, overlapSchema } from "./overlap";
import { roles, rolesSchema } from "./roles";
import type { RuleSetting, RuleType } from "./rule-type";
import { same, sameSchema } from "./same";
import { spread, spreadSchema } from "./spread";
import { teamBalance, teamBalanceSchema } from "./team-balance";

export const ruleSchema = z.discriminatedUnion("type", [
  spreadSchema,
  sameSchema,
  atMostSchema,
  bucketSchema,
  overlapSchema,
  latencySchema,
  teamBalanceSchema,
  rolesSchema,
  noRematchSchema,
]);
export type Rule = z.infer<typeof ruleSchema>;

const RULE_TYPES: { [Name in Rule["type"]]: RuleType<Extract<Rule, { type: Name }>> } = {
  spread,
  same,
  atMost,
  bucket,
  overlap,
  latency,
  teamBalance,
  roles,
  noRematch,
};

export function typeOf(rule: Rule): RuleType<Rule> {
  return RULE_TYPES[rule.type] as RuleType<Rule>;
}

/** The attribute types that a type of rule can read; empty for those that take no attribute. */
export function attributeTypesFor(type: Rule["type"]): readonly string[] {
  return RULE_TYPES[type].reads ?? [];
}

/** For a rule whose attribute is declared. */
export function settingOf(rule: Rule, attributes: AttributeDeclarations, layout: Layout): RuleSetting {
  return { layout, declaration: declarationOf(attributes, "attribute" in rule ? rule.attribute : RATING)! };
}
