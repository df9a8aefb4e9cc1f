import { z } from "zod";
import { jsonObjectSchema, type Membership } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { idSchema } from "@/client/values";
import { pageFields, pageOf } from "../../paging";
import { allow, rest, router } from "../../trpc";
import { aChannel, membershipResource, noted } from "./resources";

const aMember = aChannel.extend({ playerId: idSchema, ...noted });
const someMembers = aChannel.extend({ playerIds: z.array(idSchema).min(1).max(LIMITS.selectionSize), ...noted });
const withCustom = { custom: jsonObjectSchema.optional() };
const memberships = pageOf(membershipResource);

const mayChange = allow("moderate", "game", "player");

export const membershipsRouter = router({
  inChannel: allow("view", "game", "moderate", "player")
    .meta(rest("GET /channels/{id}/members", "List a channel's members"))
    .input(aChannel.extend(pageFields))
    .output(memberships)
    .query(({ ctx, input }) => ctx.services.channels.memberships.inChannel(ctx.actor, { ...input, channel: input.id })),

  ofPlayer: allow("view", "game", "moderate", "player")
    .meta(rest("GET /players/{id}/memberships", "List a player's memberships"))
    .input(z.object({ id: idSchema, ...pageFields }))
    .output(memberships)
    .query(({ ctx, input }) => ctx.services.channels.memberships.ofPlayer(ctx.actor, { ...input, playerId: input.id })),

  set: mayChange
    .meta(rest("PUT /channels/{id}/members/{playerId}", "Add a member, or replace a membership's custom data"))
    .input(aMember.extend(withCustom))
    .output(membershipResource)
    .mutation(async ({ ctx, input: { id, playerId, ...data } }) => {
      const [member] = await ctx.services.channels.memberships.set(ctx.actor, {
        channel: id,
        playerIds: [playerId],
        ...data,
      });
      return member as Membership;
    }),

  remove: mayChange
    .meta(rest("DELETE /channels/{id}/members/{playerId}", "Remove a member; from a party or match, this kicks them"))
    .input(aMember)
    .output(z.object({ channel: z.string(), playerId: z.string(), removed: z.boolean() }))
    .mutation(async ({ ctx, input: { id: channel, playerId, note } }) => {
      const ended = await ctx.services.channels.memberships.remove(ctx.actor, { channel, playerIds: [playerId], note });
      return { channel, playerId, removed: ended.length > 0 };
    }),

  setMany: mayChange
    .meta(rest("POST /channels/{id}/members", "Add several members"))
    .input(someMembers.extend(withCustom))
    .output(memberships)
    .mutation(async ({ ctx, input: { id, ...change } }) => ({
      items: await ctx.services.channels.memberships.set(ctx.actor, { channel: id, ...change }),
      nextCursor: null,
    })),

  removeMany: mayChange
    .meta(rest("POST /channels/{id}/removals", "Remove several members"))
    .input(someMembers)
    .output(memberships)
    .mutation(async ({ ctx, input: { id, ...change } }) => ({
      items: await ctx.services.channels.memberships.remove(ctx.actor, { channel: id, ...change }),
      nextCursor: null,
    })),
});
