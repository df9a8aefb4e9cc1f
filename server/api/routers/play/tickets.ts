import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { attributesSchema, filtersSchema, idSchema, latenciesSchema, noteSchema } from "@/client/values";
import { can } from "@/server/core/actor";
import { ticketView } from "@/server/features/play/tickets/tickets";
import { ticketResource, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const aTicket = z.object({ id: idSchema });

const entrant = z.object({
  id: idSchema,
  attributes: attributesSchema.optional(),
  latencies: latenciesSchema.optional(),
});

const explanationResource = z.object({
  rules: z.array(z.object({ id: z.string(), excluded: z.int(), message: z.string(), relaxesAt: time.nullable() })),
  others: z.int(),
  compatible: z.int(),
  mainRule: z.string(),
  message: z.string(),
});

export const ticketsRouter = router({
  create: allow("game")
    .meta(rest("POST /tickets", "Queue players who need no socket; several stay together"))
    .input(
      z.object({
        queue: idSchema,
        players: z.array(entrant).min(1).max(LIMITS.playersPerMatch),
        filters: filtersSchema.optional(),
      }),
    )
    .output(ticketResource)
    .mutation(({ ctx, input }) => ctx.services.tickets.create(input)),

  get: allow("view", "game")
    .meta(rest("GET /tickets/{id}", "Get a ticket"))
    .input(aTicket)
    .output(ticketResource)
    .query(async ({ ctx, input }) => ticketView(await ctx.services.tickets.get(input.id))),

  cancel: allow("game", "moderate")
    .meta(rest("DELETE /tickets/{id}", "Take a ticket out of its queue; in a ready check, a game's key so declines"))
    .input(aTicket.extend({ note: noteSchema.optional() }))
    .output(ticketResource)
    .mutation(({ ctx: { actor, services }, input }) =>
      actor.kind === "key" && can(actor, "game")
        ? services.tickets.cancel(input.id)
        : services.tickets.remove(actor, input.id, input.note),
    ),

  explain: allow("view", "game")
    .meta(rest("GET /tickets/{id}/explain", "See why a ticket waits"))
    .input(aTicket)
    .output(explanationResource)
    .query(async ({ ctx: { services }, input }) => {
      const explanation = await services.matcher.explain(await services.tickets.get(input.id));
      const rules = explanation.rules.map(({ relaxesAtMs, ...rule }) => ({
        ...rule,
        relaxesAt: relaxesAtMs === null ? null : new Date(relaxesAtMs).toISOString(),
      }));
      return { ...explanation, rules };
    }),
});
