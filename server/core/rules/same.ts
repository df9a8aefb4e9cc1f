import { z } from "zod";
import { keySchema } from "@/client/values";
import type { Pool } from "../matching/pool";
import { commonFields } from "./rule-schema";
import type { Classes, RuleType } from "./rule-type";
import { Codes, rangeOf, sharedValue, spoken, ticketValues, valueOf } from "./ticket-values";

const schema = z.strictObject({ ...commonFields("same", {}), attribute: keySchema });

/** The class of a ticket whose players differ, or lack the attribute. */
const NO_VALUE = 0;

function classesOf(pool: Pool, attribute: string): Classes {
  const codes = new Int32Array(pool.count);
  const choices = pool.attributes[attribute]?.values;
  if (choices) {
    const [lowest, highest] = [ticketValues(pool, attribute, "min"), ticketValues(pool, attribute, "max")];
    for (let ticket = 0; ticket < pool.count; ticket++) {
      codes[ticket] = lowest[ticket] === highest[ticket] ? lowest[ticket]! + 1 : NO_VALUE;
    }
    return { codes, count: choices.length + 1 };
  }
  const values = new Codes<unknown>();
  for (let ticket = 0; ticket < pool.count; ticket++) {
    const value = sharedValue(pool, ticket, attribute);
    codes[ticket] = value === undefined ? NO_VALUE : values.of(value) + 1;
  }
  return { codes, count: values.count + 1 };
}

/** Every player has the same value. Once the rule has lapsed, a mixed match costs 1. */
export const same: RuleType<typeof schema> = {
  schema,
  name: "Same",
  holds: "Every player has the same value.",
  fields: [],
  reads: ["choice", "text", "number"],
  needs: () => ({ shared: true }),
  relaxes: () => false,

  check(stages, pool) {
    const { codes, count } = classesOf(pool, stages[0]!.attribute);
    const alwaysOn = pool.stages.every((stage) => stages[stage]!.enabled);
    return {
      admits: (ticket, stage) => codes[ticket] !== NO_VALUE || !stages[stage]!.enabled,
      pairs: (a, b, stage) => codes[a] === codes[b] || !stages[stage]!.enabled,
      cost: alwaysOn ? undefined : (group) => Math.sign(rangeOf(codes, group)),
      classes: alwaysOn ? [{ codes, count }] : [],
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
  },
};
