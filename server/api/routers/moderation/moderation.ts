import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema, noteSchema } from "@/client/values";
import { invalid } from "@/server/core/refusal";
import { clearCooldowns, cooldownsInRange } from "@/server/features/moderation/clear-cooldowns";
import { idsOf } from "@/server/features/play/store/workset";
import { matchResource, moment } from "../../resources";
import { allow, rest, router } from "../../trpc";

const how = { resetEscalation: z.boolean().optional(), note: noteSchema.optional() };
const range = z.object({ from: moment, to: moment, ...how });
const cleared = z.object({ cleared: z.int().meta({ description: "How many cooldowns ended." }) });

export const moderationRouter = router({
  clearCooldowns: allow("moderate")
    .meta(rest("POST /cooldowns/clear", "Clear the cooldowns of several players"))
    .input(z.object({ playerIds: z.array(idSchema).min(1).max(LIMITS.selectionSize), ...how }))
    .output(cleared)
    .mutation(async ({ ctx, input }) => ({ cleared: await clearCooldowns(ctx.services, ctx.actor, input) })),

  clearRange: allow("moderate")
    .meta(rest("POST /cooldowns/clear-range", "Clear every cooldown that began in a range of time"))
    .input(range)
    .output(cleared)
    .mutation(async ({ ctx: { services, actor }, input: { from, to, ...options } }) => {
      if (to <= from) throw invalid([{ path: ["to"], message: "must be later than from" }]);
      const playerIds = idsOf(await cooldownsInRange(services, { from, to, ...options }));
      return { cleared: await clearCooldowns(services, actor, { playerIds, ...options }) };
    }),

  countRange: allow("moderate")
    .input(range)
    .query(async ({ ctx, input }) => {
      const players = await cooldownsInRange(ctx.services, input);
      return { players: players.length, active: players.filter(({ active }) => active).length };
    }),

  /** What waits for a moderator, counted up to a page's worth. */
  inbox: allow("view").query(async ({ ctx }) => {
    const { report, match } = ctx.services.database.prisma;
    const take = LIMITS.pageSize;
    return {
      reports: await report.count({ where: { status: "open" }, orderBy: { id: "desc" }, take }),
      disputes: await match.count({ where: { status: "disputed" }, orderBy: { createdAt: "desc" }, take }),
    };
  }),

  kick: allow("moderate", "game")
    .meta(rest("DELETE /matches/{id}/players/{playerId}", "Take a player out of a match; `abandoned` gives a cooldown"))
    .input(
      z.object({ id: idSchema, playerId: idSchema, abandoned: z.boolean().optional(), note: noteSchema.optional() }),
    )
    .output(matchResource)
    .mutation(
      ({
        ctx: {
          services: { matches },
          actor,
        },
        input: { id, playerId, abandoned, note },
      }) => (abandoned ? matches.abandon(actor, id, playerId, note) : matches.kick(actor, id, playerId, note)),
    ),
});
