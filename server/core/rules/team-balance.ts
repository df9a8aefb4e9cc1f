import { z } from "zod";
import { keySchema } from "@/client/values";
import { amountSchema, commonFields } from "./rule-schema";
import type { RuleType } from "./rule-type";
import { checkSpread } from "./spread";
import { spoken, ticketValues } from "./ticket-values";

const limits = { max: amountSchema };
export const teamBalanceSchema = z.strictObject({
  ...commonFields("teamBalance", limits),
  attribute: keySchema,
  ...limits,
});
export type TeamBalanceRule = z.infer<typeof teamBalanceSchema>;

/** Highest minus lowest team mean is at most `max`. It costs that difference. */
export const teamBalance: RuleType<TeamBalanceRule> = {
  reads: ["number", "choice"],
  relaxes: (before, after) => after.max > before.max,

  check(stages, pool) {
    const totals = ticketValues(pool, stages[0]!.attribute, "sum");
    // Where every team is one player, the team means are the players' own values.
    if (pool.layout.largestTeam === 1) return checkSpread(stages, totals);
    return {
      admits: (ticket, stage) => !Number.isNaN(totals[ticket]) || !stages[stage]!.enabled,
      balance: { totals, max: stages.map(({ enabled, max }) => (enabled ? max : Infinity)) },
    };
  },

  words: {
    demand: ({ attribute, max }) => `the teams' mean ${attribute} must be within ${max}`,
    others: ({ attribute }) => `too far from your ${spoken(attribute)}`,
    relaxing: "the range widens",
  },
};
