import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import { commonFields } from "./rule-schema";

const minSchema = z.int().min(0).max(LIMITS.attributeListItems);
export const overlapSchema = z.strictObject({
  ...commonFields("overlap", { min: minSchema }),
  attribute: keySchema,
  min: minSchema.default(1),
});
export type OverlapRule = z.infer<typeof overlapSchema>;
