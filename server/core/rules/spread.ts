import { z } from "zod";
import { keySchema } from "@/client/values";
import { RATING } from "../attributes-schema";
import { amountSchema, commonFields, PARTY_FIELD, partySchema } from "./rule-schema";
import type { Check, RuleType } from "./rule-type";
import { rangeOf, spoken, ticketValues } from "./ticket-values";

const limits = { max: amountSchema };
const schema = z.strictObject({
  ...commonFields("spread", limits),
  attribute: keySchema,
  party: partySchema,
  ...limits,
});

/** Highest minus lowest ticket value is at most `max`. It costs that difference. */
export const spread: RuleType<typeof schema> = {
  schema,
  name: "Spread",
  holds: "The highest and lowest values in a match are close.",
  fields: [{ key: "max", label: "Largest gap" }, PARTY_FIELD],
  start: { max: 100, weight: 1 },
  reads: ["number", "choice"],
  needs: ({ max }) => ({ gap: max }),
  preference: (rules) => (rules.some(({ attribute }) => attribute === RATING) ? null : { attribute: RATING, max: 0 }),
  relaxes: (before, after) => after.max > before.max,
  check: (stages, pool) => checkSpread(stages, ticketValues(pool, stages[0]!.attribute, stages[0]!.party)),
  words: {
    demand: ({ attribute, max }) => `${attribute} must be within ${max}`,
    others: ({ attribute }) => `too far from your ${spoken(attribute)}`,
    relaxing: "the range widens",
  },
};

export function checkSpread(stages: readonly { enabled: boolean; max: number }[], values: Float64Array): Check {
  const reach = stages.map(({ enabled, max }) => (enabled ? max : Infinity));
  return {
    admits: (ticket, stage) => !Number.isNaN(values[ticket]) || !stages[stage]!.enabled,
    // Negated so that a missing value passes: it is admitted only while the rule is off.
    pairs: (a, b, stage) => !(Math.abs(values[a]! - values[b]!) > reach[stage]!),
    cost: (group) => rangeOf(values, group),
    axis: { values, reach },
  };
}
