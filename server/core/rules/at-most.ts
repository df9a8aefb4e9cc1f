import { z } from "zod";
import { keySchema } from "@/client/values";
import { itemSchema } from "../attributes-schema";
import { commonFields } from "./rule-schema";

const limits = { value: z.union([z.number(), itemSchema], { error: "must be a number or one of a choice's values" }) };
export const atMostSchema = z.strictObject({ ...commonFields("atMost", limits), attribute: keySchema, ...limits });
export type AtMostRule = z.infer<typeof atMostSchema>;
