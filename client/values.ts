import { z } from "zod";
import { LIMITS } from "./limits";
import { cleanName } from "./names";

export const idSchema = z
  .string()
  .regex(/^[A-Za-z0-9_.:@|-]{1,64}$/, "must be 1 to 64 letters, digits or characters from _ . : @ | -");

/** The name of an attribute, filter or region. It becomes an object's key, so names that every object has are out. */
export const keySchema = idSchema.refine((key) => !(key in Object.prototype), "is a reserved name; choose another");

export const nameSchema = z
  .string()
  .trim()
  .min(1, "must not be empty")
  .max(LIMITS.nameLength)
  .regex(/^\P{Cc}*$/u, "must not contain control characters");

/** A name that players choose or read. It loses its invisible and direction-changing characters. */
export const playerNameSchema = z
  .string()
  .overwrite(cleanName)
  .min(1, "must not be empty or invisible")
  .max(LIMITS.nameLength)
  .regex(/^\P{Cc}*$/u, "must not contain control characters");

export const noteSchema = z.string().trim().max(LIMITS.noteLength);

/** An object with at most `most` keys. */
export function recordOf<T extends z.ZodType>(value: T, most: number): z.ZodRecord<typeof keySchema, T> {
  return z
    .record(keySchema, value)
    .refine((record) => Object.keys(record).length <= most, `may have at most ${most} keys`);
}

const textSchema = z.string().max(LIMITS.attributeTextLength);

export const attributeValueSchema = z.union(
  [z.number(), textSchema, z.boolean(), z.array(textSchema).max(LIMITS.attributeListItems)],
  {
    error: `must be a number, true or false, a text of at most ${LIMITS.attributeTextLength} characters, or a list of at most ${LIMITS.attributeListItems} such texts`,
  },
);
export type AttributeValue = z.infer<typeof attributeValueSchema>;

export const attributesSchema = recordOf(attributeValueSchema, LIMITS.attributesPerPlayer);
export type Attributes = z.infer<typeof attributesSchema>;

export const latenciesSchema = recordOf(z.number().min(0).max(LIMITS.latencyMs), LIMITS.regions);
export type Latencies = z.infer<typeof latenciesSchema>;

const boundSchema = z.union([z.number(), textSchema]);

/** One value that the others must have, or a range: of numbers, or of an ordered `choice`. */
export const filterSchema = z.union(
  [z.number(), textSchema, z.boolean(), z.strictObject({ min: boundSchema.optional(), max: boundSchema.optional() })],
  { error: "must be a number, a text, true or false, or a range { min, max }" },
);
export type Filter = z.infer<typeof filterSchema>;

export const filtersSchema = recordOf(filterSchema, LIMITS.filtersPerTicket);
export type Filters = z.infer<typeof filtersSchema>;

export const ranksSchema = z.array(z.int().min(1).max(LIMITS.playersPerMatch)).min(1).max(LIMITS.playersPerMatch);

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
