import { z } from "zod";
import { commonFields, secondsSchema } from "./rule-schema";

const limits = { seconds: secondsSchema };
export const noRematchSchema = z.strictObject({ ...commonFields("noRematch", limits), ...limits });
export type NoRematchRule = z.infer<typeof noRematchSchema>;
