import { z } from "zod";
import { amountSchema, commonFields } from "./rule-schema";

const limits = { max: amountSchema, maxSpread: amountSchema.optional() };
export const latencySchema = z.strictObject({ ...commonFields("latency", limits), ...limits });
export type LatencyRule = z.infer<typeof latencySchema>;
