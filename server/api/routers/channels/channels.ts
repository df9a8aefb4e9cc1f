import { z } from "zod";
import { jsonObjectSchema } from "@/client/channel-protocol";
import { playerNameSchema } from "@/client/values";
import { pageFields, pageOf } from "../../paging";
import { allow, rest, router } from "../../trpc";
import { aChannel, channelKindSchema, channelResource, noted, searchField } from "./resources";

const MOST_ANNOUNCED = 1000;

const occupant = z.object({ playerId: z.string(), name: z.string(), state: z.unknown() }).meta({ id: "Occupant" });

export const channelsRouter = router({
  list: allow("view", "game", "operate")
    .meta(rest("GET /channels", "List the game's own channels, or those of open parties or matches"))
    .input(z.object({ kind: channelKindSchema.default("custom"), search: searchField, ...pageFields }))
    .output(pageOf(channelResource))
    .query(({ ctx, input }) => ctx.services.channels.catalog.list(input)),

  get: allow("view", "game", "operate", "player")
    .meta(rest("GET /channels/{id}", "Get a channel"))
    .input(aChannel)
    .output(channelResource)
    .query(({ ctx, input }) => ctx.services.channels.catalog.get(ctx.actor, input.id)),

  save: allow("operate", "player")
    .meta(rest("PUT /channels/{id}", "Create a channel, or set its name or custom data"))
    .input(
      aChannel.extend({
        name: playerNameSchema.nullish(),
        custom: jsonObjectSchema.optional(),
        announceMax: z.int().min(0).max(MOST_ANNOUNCED).nullish(),
        ...noted,
      }),
    )
    .output(channelResource)
    .mutation(({ ctx, input }) => ctx.services.channels.catalog.save(ctx.actor, input)),

  delete: allow("operate", "player")
    .meta(rest("DELETE /channels/{id}", "Delete a channel with its memberships and history"))
    .input(aChannel.extend(noted))
    .output(channelResource)
    .mutation(({ ctx, input }) => ctx.services.channels.catalog.delete(ctx.actor, input.id, input.note)),

  presence: allow("view", "game", "player")
    .meta(rest("GET /channels/{id}/presence", "List who is in a channel now"))
    .input(aChannel.extend(pageFields))
    .output(pageOf(occupant).extend({ occupancy: z.int() }))
    .query(({ ctx, input }) => ctx.services.channels.presence.here(ctx.actor, { ...input, channel: input.id })),
});
