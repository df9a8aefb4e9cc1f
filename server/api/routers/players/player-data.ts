import { z } from "zod";
import { idSchema } from "@/client/values";
import { exportPlayer } from "@/server/features/players/data/export-one";
import { eraseWholly } from "@/server/features/players/data/finish-erasures";
import { allow, rest, router } from "../../trpc";

const aPlayer = z.object({ id: idSchema });

export const playerDataRouter = router({
  export: allow("profiles")
    .meta(rest("GET /players/{id}/export", "Get everything that is kept about a player"))
    .input(aPlayer)
    .output(z.record(z.string(), z.unknown()))
    .query(({ ctx, input }) => exportPlayer(ctx.services, ctx.actor, input.id)),

  // It takes no note, which could keep the player's name in the audit log.
  erase: allow("profiles")
    .meta(rest("DELETE /players/{id}", "Erase a player; their seats in others' matches stay, anonymous"))
    .input(aPlayer)
    .output(z.object({ anonymousId: z.string() }))
    .mutation(async ({ ctx, input }) => ({ anonymousId: await eraseWholly(ctx.services, ctx.actor, input.id) })),
});
