import { z } from "zod";
import { channelSchema } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { idSchema, type Json, nameSchema } from "@/client/values";
import { Refusal } from "@/server/core/refusal";
import { compare, operatorSchema } from "./comparison";
import { isPatience } from "./rule-field";

const setSchema = z
  .strictObject({
    queue: idSchema,
    rule: idSchema.meta({ description: 'A rule\'s id, or "patience" with the field pointsPerSecond.' }),
    field: z.string().regex(/^[a-z][A-Za-z]{0,31}$/, "must be the name of a rule's field, such as max"),
    value: z.union([z.number(), z.boolean(), z.string().max(LIMITS.attributeTextLength)]).optional(),
    /** Instead of `value`: adds this to the field. */
    by: z.number().optional(),
  })
  .refine(({ value, by }) => (value === undefined) !== (by === undefined), "must have either value or by");
export type SetAction = z.infer<typeof setSchema>;

const messageSchema = z
  .unknown()
  .refine((message) => message !== undefined, "is required; any JSON will do") as z.ZodType<Json, Json>;

const rowSchema = z
  .strictObject({
    when: z.strictObject({ op: operatorSchema, value: z.number() }),
    set: setSchema.optional(),
    publish: z.strictObject({ channel: channelSchema, message: messageSchema }).optional(),
    webhook: z.strictObject({ id: idSchema }).optional(),
  })
  .refine(({ set, publish, webhook }) => set ?? publish ?? webhook, "must have an action: set, publish or webhook");
export type Row = z.output<typeof rowSchema>;

export const decisionFields = {
  name: nameSchema.optional(),
  metric: idSchema,
  everySeconds: z.number().min(0.1).max(LIMITS.durationSeconds).default(60),
  rows: z.array(rowSchema).min(1).max(LIMITS.rowsPerDecision),
  /** No number is ever set outside these. */
  bounds: z
    .strictObject({ min: z.number().optional(), max: z.number().optional() })
    .refine(({ min = -Infinity, max = Infinity }) => min <= max, "min must not be above max")
    .optional(),
  minSamples: z.int().min(0).max(1e9).default(1),
  /** The least time between two actions. */
  pauseSeconds: z.number().min(0).max(LIMITS.durationSeconds).default(0),
  dryRun: z.boolean().default(false),
};

export type DecisionDefinition = z.output<z.ZodObject<typeof decisionFields>>;

export interface Reading {
  value: number | null;
  samples: number;
}

export type Choice = { row: number } | { skipped: "too_few_samples" | "no_row" | "pausing" };

/** The first row that holds, if the guards let it act. */
export function chooseRow(
  decision: DecisionDefinition,
  { value, samples }: Reading,
  secondsSinceAction: number,
): Choice {
  if (value === null || samples < decision.minSamples) return { skipped: "too_few_samples" };
  const row = decision.rows.findIndex(({ when }) => compare(value, when.op, when.value));
  if (row < 0) return { skipped: "no_row" };
  return secondsSinceAction < decision.pauseSeconds ? { skipped: "pausing" } : { row };
}

/** The value that an action gives a field which now holds `current`. */
export function valueToSet(set: SetAction, current: unknown, bounds: DecisionDefinition["bounds"]): unknown {
  const { value, by } = set;
  if (by !== undefined && current === false && isPatience(set)) return stepFromOff(by, bounds);
  const wanted = by === undefined ? value : Number((Number(current) + by).toPrecision(12));
  if (typeof wanted !== "number") return wanted;
  return Math.min(bounds?.max ?? Infinity, Math.max(bounds?.min ?? -Infinity, wanted));
}

/** Off is less patient than any number, so a step up stays off, and a step down starts at the highest number allowed. */
function stepFromOff(by: number, bounds: DecisionDefinition["bounds"]): number | false {
  if (by >= 0) return false;
  if (bounds?.max === undefined)
    throw new Refusal("invalid", "Patience is off, so by needs bounds.max as the value to start at.");
  return bounds.max;
}

/** The indexes of the rows that no value can reach, because earlier rows take all of theirs. */
export function unreachableRows(rows: readonly Pick<Row, "when">[]): number[] {
  // The thresholds cut the numbers into stretches within which every row is true or false throughout.
  const edges = rows.map(({ when }) => when.value).sort((a, b) => a - b);
  const between = edges.slice(1).map((edge, index) => edge / 2 + (edges[index] as number) / 2);
  const firstRowOf = (value: number): number => rows.findIndex(({ when }) => compare(value, when.op, when.value));
  const reached = new Set([-Infinity, ...edges, ...between, Infinity].map(firstRowOf));
  return [...rows.keys()].filter((index) => !reached.has(index));
}
