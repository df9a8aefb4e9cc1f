import { z } from "zod";
import { idSchema, noteSchema, ranksSchema } from "@/client/values";
import { matchResource } from "../../resources";
import { allow, rest, router } from "../../trpc";

const aMatch = z.object({ id: idSchema });
const aMatchWithNote = aMatch.extend({ note: noteSchema.optional() });

export const matchesRouter = router({
  get: allow("view", "game")
    .meta(rest("GET /matches/{id}", "Get a match"))
    .input(aMatch)
    .output(matchResource)
    .query(({ ctx, input }) => ctx.services.matches.get(input.id)),

  answer: allow("game")
    .meta(rest("POST /matches/{id}/answers", "Answer the ready check for a player"))
    .input(aMatch.extend({ playerId: idSchema, accept: z.boolean() }))
    .output(matchResource)
    .mutation(async ({ ctx, input }) => {
      await ctx.services.matches.answer(input.id, input.playerId, input.accept);
      return ctx.services.matches.get(input.id);
    }),

  start: allow("game")
    .meta(rest("POST /matches/{id}/start", "Mark a match as being played"))
    .input(aMatch)
    .output(matchResource)
    .mutation(({ ctx, input }) => ctx.services.matches.start(input.id)),

  report: allow("game")
    .meta(rest("POST /matches/{id}/result", "Report the result: one rank a team, 1 is best"))
    .input(aMatch.extend({ ranks: ranksSchema }))
    .output(matchResource)
    .mutation(({ ctx, input }) => ctx.services.matches.reportAsServer(input.id, input.ranks)),

  setResult: allow("moderate")
    .meta(rest("PUT /matches/{id}/result", "Set or replace the result, and correct the ratings"))
    .input(aMatchWithNote.extend({ ranks: ranksSchema }))
    .output(matchResource)
    .mutation(({ ctx, input }) => ctx.services.matches.overrule(ctx.actor, input.id, input.ranks, input.note)),

  voidResult: allow("moderate")
    .meta(rest("DELETE /matches/{id}/result", "Void the result, and take back what it did to the ratings"))
    .input(aMatchWithNote)
    .output(matchResource)
    .mutation(({ ctx, input }) => ctx.services.matches.overrule(ctx.actor, input.id, null, input.note)),

  cancel: allow("moderate", "game")
    .meta(rest("POST /matches/{id}/cancel", "Cancel a match; nobody is punished"))
    .input(aMatchWithNote)
    .output(matchResource)
    .mutation(({ ctx, input }) => ctx.services.matches.cancel(ctx.actor, input.id, input.note)),
});
