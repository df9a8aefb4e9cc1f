import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import { itemSchema } from "../attributes-schema";
import { commonFields } from "./rule-schema";

/** A player's roles are held as the bits of one integer. */
const MOST_ROLES = 30;

const limits = {
  slots: z
    .record(itemSchema, z.int().min(0).max(LIMITS.playersPerMatch))
    .refine((slots) => Object.keys(slots).length <= MOST_ROLES, `may name at most ${MOST_ROLES} roles`),
};
export const rolesSchema = z.strictObject({ ...commonFields("roles", limits), attribute: keySchema, ...limits });
export type RolesRule = z.infer<typeof rolesSchema>;
