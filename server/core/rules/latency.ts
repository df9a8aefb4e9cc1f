import { z } from "zod";
import { RegionTable } from "./region-table";
import { amountSchema, commonFields } from "./rule-schema";
import type { RuleType } from "./rule-type";

const limits = { max: amountSchema, maxSpread: amountSchema.optional() };
const schema = z.strictObject({ ...commonFields("latency", limits), ...limits });

/** One region suits every player. It costs the worst ping to the match's region. */
export const latency: RuleType<typeof schema> = {
  schema,
  name: "Latency",
  holds: "One region gives every player a good ping.",
  fields: [
    { key: "max", label: "Highest ping", unit: "ms" },
    { key: "maxSpread", label: "Ping spread", unit: "ms", placeholder: "Any" },
  ],
  start: { max: 80 },
  ownWait: true,
  needs: ({ max }) => ({ pingMs: max }),
  // A match has one region, so it must be the same one that satisfies each latency rule.
  combine(earlier, later) {
    if (!earlier.enabled) return later;
    if (!later.enabled) return { ...earlier, id: later.id, weight: later.weight };
    const maxSpread = Math.min(earlier.maxSpread ?? Infinity, later.maxSpread ?? Infinity);
    return { ...later, max: Math.min(earlier.max, later.max), maxSpread: maxSpread < Infinity ? maxSpread : undefined };
  },

  relaxes: (before, after) => after.max > before.max || (after.maxSpread ?? Infinity) > (before.maxSpread ?? Infinity),

  check(stages, pool) {
    const table = new RegionTable(stages, pool);
    const { masks, masksDecide } = table;
    return {
      admits: (ticket) => masks[ticket] !== 0,
      pairs: (a, b) => (masks[a]! & masks[b]!) !== 0 && (masksDecide || table.serves([a, b])),
      masks,
      joins: (group) => table.serves(group),
      cost: (group) => table.worstPingMs(group),
      regionOf: (group) => table.bestRegion(group),
    };
  },

  words: {
    demand: ({ max, maxSpread }) =>
      `one region must give every player a ping of at most ${max} ms` +
      (maxSpread === undefined ? "" : `, all within ${maxSpread} ms`),
    unfit(_, { players }) {
      if (players.some(isUnmeasured)) return players.length > 1 ? "one of its players has no pings" : "it has no pings";
      if (players.length > 1) return "no region suits all of its players";
      return `its best ping is ${Math.min(...Object.values(players[0]!.latencies))} ms`;
    },
    unfitHint({ max }, { players }) {
      if (players.length > 1) return "No region gives your whole party a good enough ping";
      if (players.some(isUnmeasured)) return "Your ping has not been measured, and this queue needs it";
      return `Your ping is above ${max} ms in every region`;
    },
    others: () => "too far away for a good connection",
    relaxing: "the ping limit rises",
  },
};

function isUnmeasured({ latencies }: { latencies: object }): boolean {
  return Object.keys(latencies).length === 0;
}
