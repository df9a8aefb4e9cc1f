import { z } from "zod";
import { keySchema } from "@/client/values";
import { declarationOf, expectedValue, fitsDeclaration, itemSchema, positionOf } from "../attributes-schema";
import { commonFields } from "./rule-schema";
import type { RuleType } from "./rule-type";
import { spoken, ticketValues, valueOf } from "./ticket-values";

const limits = { value: z.union([z.number(), itemSchema], { error: "must be a number or one of a choice's values" }) };
const schema = z.strictObject({ ...commonFields("atMost", limits), attribute: keySchema, ...limits });

/** Every player's value is at most `value`. It costs the match's highest value. */
export const atMost: RuleType<typeof schema> = {
  schema,
  name: "At most",
  holds: "No player's value is above a ceiling.",
  fields: [{ key: "value", label: "Ceiling", form: "value" }],
  reads: ["number", "choice"],
  ownWait: true,
  prefers: "choice",
  needs({ value }) {
    if (typeof value === "string") return { highest: value };
    const deviation = Math.abs(value) / 4 || 0.25;
    return { highest: value, usual: { centre: value - 2 * deviation, deviation } };
  },
  misfit: ({ value }, { declaration }) =>
    value === undefined || fitsDeclaration(declaration, value)
      ? null
      : { path: ["value"], message: `must be ${expectedValue(declaration)}` },

  relaxes: (before, after, { declaration }) =>
    positionOf(declaration, after.value) > positionOf(declaration, before.value),

  check(stages, pool) {
    const { attribute } = stages[0]!;
    const declaration = declarationOf(pool.attributes, attribute)!;
    const highest = ticketValues(pool, attribute, "max");
    const ceilings = stages.map(({ value }) => positionOf(declaration, value));
    // Costs are measured from the pool's lowest value where that is below 0, so that none is negative.
    let floor: number | undefined;
    return {
      admits(ticket) {
        const stage = pool.ownStage[ticket]!;
        return highest[ticket]! <= ceilings[stage]! || !stages[stage]!.enabled;
      },
      cost(group) {
        floor ??= highest.reduce((lowest, value) => (value < lowest ? value : lowest), 0);
        return group.reduce((most, ticket) => (highest[ticket]! > most ? highest[ticket]! : most), floor) - floor;
      },
    };
  },

  words: {
    demand: ({ attribute, value }) => `${attribute} must be at most ${value}`,
    unfit({ attribute }, { players }) {
      const values = players.map((player) => valueOf(player, attribute));
      return values.includes(undefined) ? null : `it has ${attribute} ${[...new Set(values)].join(", ")}`;
    },
    unfitHint: ({ attribute, value }) => `This queue needs your ${spoken(attribute)} to be at most ${value}`,
    others: ({ attribute }) => `above this queue's limit for ${spoken(attribute)}`,
    relaxing: "the limit rises",
  },
};
