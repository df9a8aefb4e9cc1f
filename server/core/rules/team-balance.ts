import { z } from "zod";
import { keySchema } from "@/client/values";
import { RATING } from "../attributes-schema";
import { amountSchema, commonFields } from "./rule-schema";
import type { RuleType } from "./rule-type";
import { checkSpread } from "./spread";
import { spoken, ticketValues } from "./ticket-values";

const limits = { max: amountSchema };
const schema = z.strictObject({ ...commonFields("teamBalance", limits), attribute: keySchema, ...limits });

/** Highest minus lowest team mean is at most `max`. It costs that difference. */
export const teamBalance: RuleType<typeof schema> = {
  schema,
  name: "Team balance",
  holds: "The teams' means are close.",
  fields: [{ key: "max", label: "Largest gap" }],
  start: { max: 60, weight: 3 },
  reads: ["number", "choice"],
  blameRank: 3,
  needs: ({ max }) => ({ gap: max }),
  preference: (rules, { teams, largestTeam }) =>
    rules.length === 0 && teams.length > 1 && largestTeam > 1 ? { attribute: RATING, max: 0 } : null,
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
    obstacle: "Waiting for players who make the teams even",
    relaxing: "the range widens",
  },
};
