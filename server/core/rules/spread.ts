import { z } from "zod";
import { keySchema } from "@/client/values";
import { amountSchema, commonFields, partyValueSchema } from "./rule-schema";

const limits = { max: amountSchema };
export const spreadSchema = z.strictObject({
  ...commonFields("spread", limits),
  attribute: keySchema,
  party: partyValueSchema.optional(),
  ...limits,
});
export type SpreadRule = z.infer<typeof spreadSchema>;
