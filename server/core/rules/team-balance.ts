import { z } from "zod";
import { keySchema } from "@/client/values";
import { amountSchema, commonFields } from "./rule-schema";

const limits = { max: amountSchema };
export const teamBalanceSchema = z.strictObject({
  ...commonFields("teamBalance", limits),
  attribute: keySchema,
  ...limits,
});
export type TeamBalanceRule = z.infer<typeof teamBalanceSchema>;
