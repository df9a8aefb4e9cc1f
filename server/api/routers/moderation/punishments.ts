import { z } from "zod";
import { idSchema, noteSchema } from "@/client/values";
import { time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const LONGEST_MINUTES = 10 * 525_600;

const aPlayer = z.object({ id: idSchema, note: noteSchema.optional() });
const cleared = z.object({ cleared: z.boolean().meta({ description: "False if there was nothing to clear." }) });

function sanctionRouter(kind: "ban" | "mute") {
  return router({
    impose: allow("moderate")
      .meta(rest(`PUT /players/{id}/${kind}`, `Impose a ${kind}; without a duration it is permanent`))
      .input(
        z.object({
          id: idSchema,
          reason: noteSchema.min(1, "must say why"),
          durationMinutes: z.number().positive().max(LONGEST_MINUTES).optional(),
        }),
      )
      .output(z.object({ reason: z.string(), until: time.nullable() }))
      .mutation(async ({ ctx, input: { id, ...terms } }) => {
        const { reason, until } = await ctx.services.moderation.impose(ctx.actor, { playerId: id, kind, ...terms });
        return { reason, until: until?.toISOString() ?? null };
      }),

    lift: allow("moderate")
      .meta(rest(`DELETE /players/{id}/${kind}`, `Lift a ${kind}`))
      .input(aPlayer)
      .output(cleared)
      .mutation(async ({ ctx, input: { id, note } }) => ({
        cleared: await ctx.services.moderation.lift(ctx.actor, { playerId: id, kind, note }),
      })),
  });
}

export const punishmentsRouter = router({
  clearCooldown: allow("moderate")
    .meta(rest("DELETE /players/{id}/cooldown", "Clear a player's cooldown"))
    .input(aPlayer.extend({ resetEscalation: z.boolean().optional() }))
    .output(cleared)
    .mutation(async ({ ctx, input: { id, ...options } }) => ({
      cleared: await ctx.services.moderation.clearCooldown(ctx.actor, { playerId: id, ...options }),
    })),
  ban: sanctionRouter("ban"),
  mute: sanctionRouter("mute"),
});
