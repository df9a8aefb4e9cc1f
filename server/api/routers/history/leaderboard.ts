import { z } from "zod";
import { idSchema } from "@/client/values";
import { leaderboard } from "@/server/features/history/leaderboard";
import { pageFields, pageOf } from "../../paging";
import { allow, rest } from "../../trpc";

const standingResource = z
  .object({
    rank: z.int(),
    playerId: z.string(),
    name: z.string(),
    bot: z.boolean(),
    rating: z.number(),
    games: z.int(),
    provisional: z.boolean(),
  })
  .meta({ id: "Standing" });

export const standings = allow("player", "view", "game")
  .meta(rest("GET /queues/{id}/leaderboard", "List a queue's best players; a player also gets their own rank"))
  .input(z.object({ id: idSchema, bots: z.boolean().default(false), ...pageFields }))
  .output(pageOf(standingResource).extend({ own: standingResource.nullable() }))
  .query(({ ctx: { services, actor }, input: { id, ...request } }) =>
    leaderboard(services, { ...request, queue: id, playerId: actor.kind === "player" ? actor.id : null }),
  );
