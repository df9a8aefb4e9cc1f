import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import { commonFields, partyValueSchema } from "./rule-schema";

const limits = {
  edges: z
    .array(z.number())
    .max(LIMITS.edgesPerRule)
    .refine((edges) => edges.every((edge, at) => at === 0 || edge > edges[at - 1]!), "must rise from first to last"),
};
export const bucketSchema = z.strictObject({
  ...commonFields("bucket", limits),
  attribute: keySchema,
  party: partyValueSchema.optional(),
  ...limits,
});
export type BucketRule = z.infer<typeof bucketSchema>;
