import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema } from "@/client/values";
import type { FormField } from "./rule-type";

export const amountSchema = z.number().min(0, "must be 0 or more");
export const secondsSchema = amountSchema.max(LIMITS.durationSeconds);
export const partySchema = z.enum(["mean", "max", "min"]).optional();
export const PARTY_FIELD: FormField = {
  key: "party",
  label: "A party counts as",
  options: { mean: "Its mean", max: "Its highest", min: "Its lowest" },
  fixed: true,
};

const weightSchema = amountSchema.max(1_000_000);

type Strict<Shape extends z.ZodRawShape> = z.ZodObject<Shape, z.core.$strict>;

type StepShape<Limits extends z.ZodRawShape> = {
  afterSeconds: z.ZodNumber;
  enabled: z.ZodOptional<z.ZodBoolean>;
  weight: z.ZodOptional<z.ZodNumber>;
} & { [Field in keyof Limits]: z.ZodOptional<Limits[Field]> };

type CommonShape<Type extends string, Limits extends z.ZodRawShape> = {
  id: typeof idSchema;
  type: z.ZodLiteral<Type>;
  enabled: z.ZodDefault<z.ZodBoolean>;
  weight: z.ZodOptional<z.ZodNumber>;
  expand: z.ZodOptional<z.ZodArray<Strict<StepShape<Limits>>>>;
};

/** The fields that every rule has. `limits` are the rule's own fields that an `expand` step may replace. */
export function commonFields<Type extends string, Limits extends z.ZodRawShape>(
  type: Type,
  limits: Limits,
): CommonShape<Type, Limits> {
  const step = z.strictObject({
    afterSeconds: secondsSchema,
    enabled: z.boolean().optional(),
    weight: weightSchema.optional(),
    ...z.object(limits).partial().shape,
  }) as unknown as Strict<StepShape<Limits>>;
  return {
    id: idSchema,
    type: z.literal(type),
    enabled: z.boolean().default(true),
    weight: weightSchema.optional(),
    expand: z.array(step).max(LIMITS.stepsPerRule).optional(),
  };
}
