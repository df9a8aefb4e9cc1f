import { z } from "zod";
import { attributeValueSchema, idSchema } from "@/client/values";
import { leaderboard } from "@/server/features/lobby/leaderboard";
import { readLobby } from "@/server/features/lobby/lobby-view";
import { pageFields, pageOf } from "../../paging";
import { allow, allowAnybody, rest, router } from "../../trpc";

const queueResource = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string().nullable(),
  teams: z.array(z.object({ name: z.string(), size: z.int(), minSize: z.int() })),
  attributes: z.array(
    z.object({
      name: z.string(),
      type: z.enum(["number", "choice", "text", "list"]),
      values: z.array(z.string()).optional(),
      default: attributeValueSchema.optional(),
    }),
  ),
  waiting: z.int(),
  paused: z.boolean(),
  rated: z.boolean(),
  needsPings: z.boolean(),
});

const lobbyResource = z.object({
  queues: z.array(queueResource),
  regions: z.array(z.object({ id: z.string(), name: z.string(), probeUrl: z.string().nullable() })),
  guestPlay: z.boolean(),
  demo: z.boolean(),
});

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

export const lobbyRouter = router({
  get: allowAnybody()
    .meta(rest("GET /lobby", "Get the open queues and the regions, as players see them"))
    .input(z.void())
    .output(lobbyResource)
    .query(async ({ ctx: { services } }) => ({
      ...(await readLobby(services)),
      guestPlay: services.accounts.serverSettings.current().guestPlay,
      demo: services.bots.demo,
    })),

  leaderboard: allow("player", "view", "game")
    .meta(rest("GET /queues/{id}/leaderboard", "List a queue's best players; a player also gets their own rank"))
    .input(z.object({ id: idSchema, bots: z.boolean().default(false), ...pageFields }))
    .output(pageOf(standingResource).extend({ own: standingResource.nullable() }))
    .query(({ ctx: { services, actor }, input: { id, ...request } }) =>
      leaderboard(services, { ...request, queue: id, playerId: actor.kind === "player" ? actor.id : null }),
    ),
});
