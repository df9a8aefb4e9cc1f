import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema } from "@/client/values";
import { pageOf } from "../../paging";
import { allow, rest, router } from "../../trpc";

const botCount = z.object({ queue: idSchema, count: z.int().min(0).max(LIMITS.bots) });

export const botsRouter = router({
  list: allow("view", "operate")
    .meta(rest("GET /bots", "List how many of the server's own bots each queue has"))
    .input(z.void())
    .output(pageOf(botCount))
    .query(async ({ ctx }) => ({ items: await ctx.services.bots.list(), nextCursor: null })),

  set: allow("operate")
    .meta(rest("PUT /bots/{queue}", "Set how many of the server's own bots play in a queue"))
    .input(botCount)
    .output(botCount)
    .mutation(({ ctx, input }) => ctx.services.bots.set(ctx.actor, input)),
});
