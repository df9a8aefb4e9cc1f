import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema, type Json, nameSchema } from "@/client/values";
import { compare, operatorSchema } from "./comparison";
import { MeteredData, pathProblem, pickerOf } from "./json-path";
import { AGGREGATES } from "./tally";

const pathSchema = z
  .string()
  .trim()
  .min(1)
  .max(LIMITS.attributeTextLength)
  .superRefine((path, context) => {
    const message = pathProblem(path);
    if (message) context.addIssue({ code: "custom", message });
  });

const plainSchema = z.union([z.number(), z.string().max(LIMITS.attributeTextLength), z.boolean()]);

export const metricFields = {
  name: nameSchema.optional(),
  unit: z.string().trim().max(16).optional(),
  event: idSchema,
  /** May be left out only to count events. */
  field: pathSchema.optional(),
  aggregate: z.enum(AGGREGATES),
  windowSeconds: z.number().min(1).max(LIMITS.metricWindowSeconds).default(60),
  /** Counts only events whose `data.queue` is this. */
  queue: idSchema.optional(),
  filters: z
    .array(z.strictObject({ field: pathSchema, op: operatorSchema, value: plainSchema }))
    .max(LIMITS.filtersPerTicket)
    .default([]),
  splitBy: pathSchema.optional(),
  includePlayerEvents: z.boolean().default(false),
};

export type MetricDefinition = z.output<z.ZodObject<typeof metricFields>>;

/** Whether two definitions take the same samples from the same events. */
export function samplesAlike(a: MetricDefinition, b: MetricDefinition): boolean {
  const gist = ({ event, field, aggregate, queue, filters, splitBy, includePlayerEvents }: MetricDefinition): string =>
    JSON.stringify([
      event,
      field,
      aggregate,
      queue,
      splitBy,
      includePlayerEvents,
      filters.map((f) => [f.field, f.op, f.value]),
    ]);
  return gist(a) === gist(b);
}

export interface Samples {
  split: string;
  values: number[];
}

/** Larger numbers could add up to infinity, and no measurement is so small. */
const RANGE = { largest: 1e15, smallest: 1e-15 };
const SPLIT_LENGTH = 64;

function numberOf(value: unknown): number[] {
  const number = typeof value === "boolean" ? Number(value) : value;
  if (typeof number !== "number" || Math.abs(number) > RANGE.largest) return [];
  return [Math.abs(number) < RANGE.smallest ? 0 : number];
}

function splitOf(value: unknown): string {
  if (typeof value === "object" || value === undefined) return "(none)";
  return Array.from(String(value).slice(0, SPLIT_LENGTH), (char) =>
    /[\p{Cc}\p{Cs}]/u.test(char) ? "\uFFFD" : char,
  ).join("");
}

/**
 * What a metric takes from one event's data: each number that its field picks, with true as 1 and false as 0. It throws
 * for an event on which the metric's paths are too much work.
 */
export function samplerOf(metric: MetricDefinition): (data: Json) => Samples | null {
  const own = metric.queue === undefined ? [] : [{ field: "queue", op: "==", value: metric.queue } as const];
  const filters = [...own, ...metric.filters].map(({ field, op, value }) => ({ pick: pickerOf(field), op, value }));
  const field = pickerOf(metric.field ?? "$");
  const split = metric.splitBy === undefined ? null : pickerOf(metric.splitBy);
  return (data) => {
    const event = new MeteredData(data);
    if (!filters.every(({ pick, op, value }) => compare(pick(event)[0], op, value))) return null;
    const picked = field(event).filter((value) => value !== null);
    const values = metric.aggregate === "count" ? picked.map(() => 1) : picked.flatMap(numberOf);
    return values.length === 0 ? null : { split: split ? splitOf(split(event)[0]) : "", values };
  };
}
