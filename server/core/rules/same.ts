import { z } from "zod";
import { keySchema } from "@/client/values";
import { commonFields } from "./rule-schema";
import type { RuleType } from "./rule-type";
import { Codes, rangeOf, sharedValue, spoken, valueOf } from "./ticket-values";

export const sameSchema = z.strictObject({ ...commonFields("same", {}), attribute: keySchema });
export type SameRule = z.infer<typeof sameSchema>;

/** Every player has the same value. Once the rule has lapsed, a mixed match costs 1. */
export const same: RuleType<SameRule> = {
  reads: ["choice", "text", "number"],
  relaxes: () => false,

  check(stages, pool) {
    const { attribute } = stages[0]!;
    const values = new Codes<unknown>();
    const none = values.of(undefined);
    const codes = new Int32Array(pool.count);
    for (let ticket = 0; ticket < pool.count; ticket++) codes[ticket] = values.of(sharedValue(pool, ticket, attribute));
    const alwaysOn = pool.stages.every((stage) => stages[stage]!.enabled);
    return {
      admits: (ticket, stage) => codes[ticket] !== none || !stages[stage]!.enabled,
      pairs: (a, b, stage) => codes[a] === codes[b] || !stages[stage]!.enabled,
      cost: alwaysOn ? undefined : (group) => Math.sign(rangeOf(codes, group)),
      classes: alwaysOn ? [{ codes, count: values.count }] : [],
      classesDecide: alwaysOn,
    };
  },

  words: {
    demand: ({ attribute }) => `${attribute} must be the same`,
    unfit: ({ attribute }, { players }) =>
      players.every((player) => valueOf(player, attribute) !== undefined) ? `its players differ in ${attribute}` : null,
    unfitHint: ({ attribute }, { players }) =>
      players.length > 1
        ? `Everyone in your party needs the same ${spoken(attribute)}`
        : `You have not chosen your ${spoken(attribute)}`,
    others: ({ attribute }) => `waiting with a different ${spoken(attribute)}`,
    relaxing: "the search widens",
  },
};
