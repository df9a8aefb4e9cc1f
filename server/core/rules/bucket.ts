import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import { commonFields, PARTY_FIELD, partySchema } from "./rule-schema";
import type { RuleType } from "./rule-type";
import { rangeOf, spoken, ticketValues } from "./ticket-values";

const limits = {
  edges: z
    .array(z.number())
    .max(LIMITS.edgesPerRule)
    .refine((edges) => edges.every((edge, at) => at === 0 || edge > edges[at - 1]!), "must rise from first to last"),
};
const schema = z.strictObject({
  ...commonFields("bucket", limits),
  attribute: keySchema,
  party: partySchema,
  ...limits,
});

function bucketOf(edges: readonly number[], value: number): number {
  let bucket = 0;
  while (bucket < edges.length && value >= edges[bucket]!) bucket++;
  return bucket;
}

/** Every ticket falls between the same two edges. It costs the highest minus the lowest value. */
export const bucket: RuleType<typeof schema> = {
  schema,
  name: "Bucket",
  holds: "Every ticket falls between the same two edges.",
  fields: [{ key: "edges", label: "Edges", form: "numbers", placeholder: "1200, 1800" }, PARTY_FIELD],
  start: { edges: [1200, 1800] },
  reads: ["number"],
  needs({ edges }) {
    const [first, last] = [edges[0]!, edges.at(-1)!];
    const deviation = (last - first) / 2 || Math.abs(first) / 4 || 1;
    return edges.length > 0 ? { usual: { centre: (first + last) / 2, deviation } } : {};
  },
  relaxes: (before, after) => before.edges.some((edge) => !after.edges.includes(edge)),

  check(stages, pool) {
    const values = ticketValues(pool, stages[0]!.attribute, stages[0]!.party);
    const edgesAt = stages.map(({ enabled, edges }) => (enabled ? edges : []));
    const inUse = pool.stages.map((stage) => edgesAt[stage]!);
    const lasting = (inUse[0] ?? []).filter((edge) => inUse.every((edges) => edges.includes(edge)));
    return {
      admits: (ticket, stage) => !Number.isNaN(values[ticket]) || !stages[stage]!.enabled,
      pairs: (a, b, stage) => bucketOf(edgesAt[stage]!, values[a]!) === bucketOf(edgesAt[stage]!, values[b]!),
      cost: (group) => rangeOf(values, group),
      classes: [{ codes: values.map((value) => bucketOf(lasting, value)), count: lasting.length + 1 }],
      classesDecide: inUse.every((edges) => edges.length === lasting.length),
    };
  },

  words: {
    demand: ({ attribute, edges }) => `${attribute} must be in the same bracket (edges: ${edges.join(", ") || "none"})`,
    others: ({ attribute }) => `in another ${spoken(attribute)} bracket`,
    relaxing: "the brackets widen",
  },
};
