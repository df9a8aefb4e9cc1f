import { z } from "zod";
import { channelOrWildcardSchema, channelSchema } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { idSchema } from "@/client/values";
import { PERMISSIONS } from "@/server/core/channels/permissions";
import { DEFAULT_GRANT_MINUTES, GRANT_LEVELS } from "@/server/features/channels/access/grants";
import { pageFields, pageOf } from "../../paging";
import { time } from "../../resources";
import { allow, rest, router } from "../../trpc";
import { noted, searchField } from "./resources";

const MOST_NAMES = 2000;

const aGrant = z.object({ id: idSchema });
const permissionSchema = z.enum(PERMISSIONS);
const names = z.array(z.string());

const grantResource = z
  .object({
    id: z.string(),
    level: z.enum(GRANT_LEVELS),
    channels: names,
    groups: names,
    profiles: names,
    players: names,
    everyone: z.boolean(),
    permissions: z.array(permissionSchema),
    note: z.string().nullable(),
    createdBy: z.string(),
    createdAt: time,
    expiresAt: time.nullable(),
  })
  .meta({ id: "Grant" });

// Strict, because a misspelt `channels` beside `everyone: true` would otherwise grant on everything.
const grantRequest = z.strictObject({
  channels: z.array(channelOrWildcardSchema).max(MOST_NAMES).optional(),
  groups: z.array(channelSchema).max(MOST_NAMES).optional(),
  profiles: z.array(idSchema).max(MOST_NAMES).optional(),
  players: z.array(idSchema).max(MOST_NAMES).optional(),
  permissions: z.array(permissionSchema).min(1, "must name a permission").max(MOST_NAMES),
  ttlMinutes: z
    .number()
    .min(0)
    .max(LIMITS.grantTtlMinutes)
    .default(DEFAULT_GRANT_MINUTES)
    .meta({ description: "0 is for ever." }),
  everyone: z
    .boolean()
    .optional()
    .meta({ description: "Lets players, or what is granted on, be left out and mean all." }),
  ...noted,
});

export const grantsRouter = router({
  list: allow("admin")
    .meta(rest("GET /grants", "List the grants in force, or those that name a player, channel or group"))
    .input(z.object({ search: searchField, ...pageFields }))
    .output(pageOf(grantResource))
    .query(({ ctx, input }) => ctx.services.channels.grants.list(input)),

  get: allow("admin")
    .meta(rest("GET /grants/{id}", "Get a grant"))
    .input(aGrant)
    .output(grantResource)
    .query(({ ctx, input }) => ctx.services.channels.grants.get(input.id)),

  create: allow("admin")
    .meta(rest("POST /grants", "Grant permissions on channels, groups or profiles"))
    .input(grantRequest)
    .output(grantResource)
    .mutation(({ ctx, input }) => ctx.services.channels.grants.create(ctx.actor, input)),

  revoke: allow("admin")
    .meta(rest("DELETE /grants/{id}", "Revoke a grant, also on open connections"))
    .input(aGrant.extend(noted))
    .output(grantResource)
    .mutation(({ ctx, input }) => ctx.services.channels.grants.revoke(ctx.actor, input.id, input.note)),
});
