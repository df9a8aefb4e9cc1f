import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema, noteSchema } from "@/client/values";
import { signsOf } from "@/server/features/moderation/signs";
import { findWins, voidWins } from "@/server/features/moderation/void-wins";
import { moment, namedPlayer } from "../../resources";
import { allow, rest, router } from "../../trpc";

const offences = z.object({
  left: z.int().meta({ description: "Matches left first and before any report, or abandoned." }),
  lostReports: z.int().meta({ description: "Reports of another result than the one that stands." }),
});

const signsResource = offences
  .extend({
    matches: z
      .int()
      .meta({ description: `How many matches were counted: the latest ${LIMITS.recentMatchesForSigns}.` }),
    topOpponent: namedPlayer.extend({ matches: z.int(), share: z.number() }).nullable(),
    allTime: offences,
  })
  .meta({ id: "Signs" });

// Strict, since a misspelt `queue` or `to` would void more than was meant.
const wins = z.strictObject({ id: idSchema, from: moment, to: moment.optional(), queue: idSchema.optional() });
const more = z
  .boolean()
  .meta({ description: `There are more than the ${LIMITS.winsVoidedAtOnce} that one call takes.` });

export const fairPlayRouter = router({
  signs: allow("view")
    .meta(rest("GET /players/{id}/signs", "Count a player's signs of unfair play"))
    .input(z.object({ id: idSchema }))
    .output(signsResource)
    .query(({ ctx, input }) => signsOf(ctx.services.database.pool, input.id)),

  wins: allow("view")
    .meta(rest("GET /players/{id}/wins", "List the wins that voiding would reach, newest first"))
    .input(wins)
    .output(z.object({ matchIds: z.array(z.string()), more }))
    .query(({ ctx, input: { id, ...range } }) => findWins(ctx.services, { playerId: id, ...range })),

  voidWins: allow("moderate")
    .meta(rest("POST /players/{id}/wins/void", "Void a player's wins in a range of time, and give the points back"))
    .input(wins.extend({ note: noteSchema.optional() }))
    .output(z.object({ voided: z.int(), matchIds: z.array(z.string()), more }))
    .mutation(({ ctx, input: { id, ...range } }) => voidWins(ctx.services, ctx.actor, { playerId: id, ...range })),
});
