import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import { commonFields } from "./rule-schema";
import type { Group, RuleType } from "./rule-type";
import { Codes, itemsOf, spoken } from "./ticket-values";

const minSchema = z.int().min(0).max(LIMITS.attributeListItems);
const schema = z.strictObject({
  ...commonFields("overlap", { min: minSchema }),
  attribute: keySchema,
  min: minSchema.default(1),
});

const BITS = 32;

function countBits(mask: number): number {
  let count = 0;
  for (; mask !== 0; mask &= mask - 1) count++;
  return count;
}

/** All the players' lists share at least `min` items. It costs less the more they share: 1 / (1 + shared). */
export const overlap: RuleType<typeof schema> = {
  schema,
  name: "Overlap",
  holds: "The players' lists share items, such as maps or languages.",
  fields: [{ key: "min", label: "Shared items", placeholder: "1" }],
  start: { min: 1 },
  reads: ["list"],
  needs: ({ min }) => ({ shared: true, items: min }),
  impossible: ({ min }, { declaration: { values } }) =>
    values && min > values.length
      ? { path: ["min"], message: `can never be met: the attribute has only ${values.length} values` }
      : null,

  relaxes: (before, after) => after.min < before.min,

  check(stages, pool) {
    const { attribute } = stages[0]!;
    const items = new Codes<string>();
    const lists = pool.tickets.map(({ players }) => {
      const isShared = (item: string, at: number, list: readonly string[]): boolean =>
        list.indexOf(item) === at && players.every((player) => itemsOf(player, attribute).includes(item));
      return itemsOf(players[0]!, attribute)
        .filter(isShared)
        .map((item) => items.of(item));
    });
    // With more than 32 items several share a bit, and the mask can only rule out.
    const masks = lists.map((list) => list.reduce((mask, item) => mask | (1 << (item % BITS)), 0));
    const countShared = (group: Group): number => {
      const mask = group.reduce((shared, ticket) => shared & masks[ticket]!, -1);
      if (mask === 0 || items.count <= BITS) return countBits(mask);
      return lists[group[0]!]!.filter((item) => group.every((ticket) => lists[ticket]!.includes(item))).length;
    };
    const least = stages.map(({ enabled, min }) => (enabled ? min : 0));
    return {
      admits: (ticket, stage) => lists[ticket]!.length >= least[stage]!,
      pairs: (a, b, stage) =>
        least[stage] === 0 || ((masks[a]! & masks[b]!) !== 0 && countShared([a, b]) >= least[stage]!),
      joins: (group, stage) => countShared(group) >= least[stage]!,
      cost: (group) => 1 / (1 + countShared(group)),
    };
  },

  words: {
    demand: ({ attribute, min }) => `${attribute} must have at least ${min} in common`,
    unfit: ({ attribute }, { players }) =>
      players.length > 1 ? `its players have too few ${attribute} in common` : `it lists too few ${attribute}`,
    unfitHint: ({ attribute, min }, { players }) =>
      `${players.length > 1 ? "Your party needs to share" : "You need to choose"} at least ${min} in ${spoken(attribute)}`,
    others: ({ attribute }) => `waiting with too little in common with you in ${spoken(attribute)}`,
  },
};
