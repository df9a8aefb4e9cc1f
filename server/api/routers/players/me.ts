import { z } from "zod";
import { MATCH_STATUSES } from "@/client/protocol";
import { idSchema, playerNameSchema } from "@/client/values";
import { matchHistory } from "@/server/features/history/match-history";
import { ownProfile, rename, setBlocked } from "@/server/features/players/own-profile";
import { pageFields, pageOf } from "../../paging";
import { profileResource, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const named = z.object({ id: z.string(), name: z.string() });

const ownProfileResource = profileResource
  .omit({ online: true })
  .extend({ blocked: z.array(named) })
  .meta({ id: "OwnProfile" });

const playedMatchResource = z.object({
  id: z.string(),
  queue: z.string(),
  status: z.enum(MATCH_STATUSES),
  rated: z.boolean(),
  private: z.boolean(),
  playedAt: time,
  region: z.string().nullable(),
  teams: z.array(z.object({ name: z.string(), players: z.array(named.extend({ bot: z.boolean() })) })),
  team: z.int(),
  ranks: z.array(z.int()),
  rating: z.object({ before: z.number(), after: z.number() }).nullable(),
});

const anotherPlayer = z.object({ id: idSchema });

export const meRouter = router({
  get: allow("player")
    .meta(rest("GET /me", "Get your own profile, ratings, block list and state"))
    .input(z.void())
    .output(ownProfileResource)
    .query(({ ctx }) => ownProfile(ctx.services, ctx.actor)),

  rename: allow("player")
    .meta(rest("PUT /me", "Change your name, as a guest or an account"))
    .input(z.strictObject({ name: playerNameSchema }))
    .output(ownProfileResource)
    .mutation(({ ctx, input }) => rename(ctx.services, ctx.actor, input.name)),

  matches: allow("player")
    .meta(rest("GET /me/matches", "List the matches that you have played, newest first"))
    .input(z.object({ queue: idSchema.optional(), ...pageFields }))
    .output(pageOf(playedMatchResource))
    .query(({ ctx, input }) => matchHistory(ctx.services.database.pool, ctx.actor.id, input)),

  block: allow("player")
    .meta(rest("PUT /me/blocks/{id}", "Keep a player out of your matches and parties"))
    .input(anotherPlayer)
    .output(ownProfileResource)
    .mutation(({ ctx, input }) => setBlocked(ctx.services, ctx.actor, input.id, true)),

  unblock: allow("player")
    .meta(rest("DELETE /me/blocks/{id}", "Take a player off your block list"))
    .input(anotherPlayer)
    .output(ownProfileResource)
    .mutation(({ ctx, input }) => setBlocked(ctx.services, ctx.actor, input.id, false)),
});
