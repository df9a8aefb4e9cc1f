import { z } from "zod";
import { channelOrWildcardSchema } from "@/client/channel-protocol";
import { idSchema } from "@/client/values";
import { requireUnbanned } from "@/server/features/play/punishments/require-unbanned";
import { pageOf } from "../../paging";
import { anId, anyJson, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const eventType = z.object({
  type: z.string(),
  builtIn: z.boolean(),
  fields: z.array(z.string()),
  latest: z.object({ at: time, data: anyJson }).nullable(),
});

export const eventsRouter = router({
  record: allow("game", "player")
    .meta({ ...rest("POST /events", "Record an event for metrics"), opaque: ["data"] })
    .input(z.object({ type: idSchema, data: anyJson.optional() }))
    .output(z.object({ type: z.string() }))
    .mutation(async ({ ctx, input: { type, data } }) => {
      await requireUnbanned(ctx.services, ctx.actor);
      await ctx.services.insights.events.receive(ctx.actor, type, data ?? {});
      return { type };
    }),

  types: allow("view")
    .meta(rest("GET /events/types", "List the types of event, each with its fields and its latest"))
    .input(z.void())
    .output(pageOf(eventType))
    .query(async ({ ctx }) => ({ items: await ctx.services.insights.events.types(), nextCursor: null })),
});

const mapping = anId.extend({
  channel: channelOrWildcardSchema,
  messageType: z.string().min(3).max(50).nullable().default(null),
  event: idSchema,
});

export const mappingsRouter = router({
  list: allow("view")
    .meta(rest("GET /event-mappings", "List the channels whose messages become events"))
    .input(z.void())
    .output(pageOf(mapping))
    .query(async ({ ctx }) => ({ items: await ctx.services.insights.mappings.list(), nextCursor: null })),

  save: allow("operate")
    .meta(rest("PUT /event-mappings/{id}", "Turn a channel's published and fired messages into events"))
    .input(mapping)
    .output(mapping)
    .mutation(({ ctx, input }) => ctx.services.insights.mappings.save(ctx.actor, input).then(() => input)),

  delete: allow("operate")
    .meta(rest("DELETE /event-mappings/{id}", "Delete a mapping"))
    .input(anId)
    .output(anId)
    .mutation(({ ctx, input }) => ctx.services.insights.mappings.delete(ctx.actor, input.id).then(() => input)),
});
