import { z } from "zod";
import { channelSchema, jsonObjectSchema } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { noteSchema } from "@/client/values";
import { time } from "../../resources";

export const aChannel = z.object({ id: channelSchema });
export const noted = { note: noteSchema.optional() };
export const searchField = z.string().trim().max(LIMITS.channelNameLength).optional();

export const channelKindSchema = z.enum(["custom", "party", "readyCheck", "match"]);

export const channelResource = z
  .object({
    id: z.string(),
    kind: channelKindSchema,
    name: z.string().nullable(),
    custom: jsonObjectSchema,
    announceMax: z.int().meta({ description: "Above this occupancy, presence comes as `interval` events." }),
    members: z.int(),
    occupancy: z.int(),
    lastMessageAt: time.nullable(),
    createdAt: time.nullable(),
  })
  .meta({ id: "Channel" });

export const membershipResource = z
  .object({ channel: z.string(), playerId: z.string(), name: z.string(), custom: jsonObjectSchema, createdAt: time })
  .meta({ id: "Membership" });

export const messageResource = z
  .object({
    channel: z.string(),
    timetoken: z.string(),
    publisher: z.string().nullable(),
    publisherName: z.string().nullable(),
    fromServer: z.boolean(),
    message: z.unknown(),
    meta: jsonObjectSchema.nullable(),
    type: z.string().nullable(),
  })
  .meta({ id: "Message" });
