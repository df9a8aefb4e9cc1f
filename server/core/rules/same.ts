import { z } from "zod";
import { keySchema } from "@/client/values";
import { commonFields } from "./rule-schema";

export const sameSchema = z.strictObject({ ...commonFields("same", {}), attribute: keySchema });
export type SameRule = z.infer<typeof sameSchema>;
