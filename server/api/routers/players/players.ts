import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { attributeValueSchema, idSchema, playerNameSchema, noteSchema, recordOf } from "@/client/values";
import { profileResource, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const DEFAULT_TOKEN_MINUTES = 60;

const aPlayer = z.object({ id: idSchema });
const aBlock = aPlayer.extend({ otherId: idSchema });

const ratingPatch = z.object({
  rating: z.number().min(-LIMITS.rating).max(LIMITS.rating),
  deviation: z.number().positive().max(LIMITS.rating).nullable().optional(),
  volatility: z.number().positive().max(1).nullable().optional(),
  games: z.int().min(0).max(1e9).optional(),
});

export const playersRouter = router({
  get: allow("view", "game", "profiles")
    .meta(rest("GET /players/{id}", "Get a player's profile, ratings and state"))
    .input(aPlayer)
    .output(profileResource)
    .query(({ ctx, input }) => ctx.services.players.get(input.id, ctx.actor)),

  save: allow("profiles")
    .meta(rest("PUT /players/{id}", "Merge into a profile, creating the player if new"))
    .input(
      aPlayer.extend({
        name: playerNameSchema.optional(),
        attributes: recordOf(attributeValueSchema.nullable(), LIMITS.attributesPerPlayer).optional(),
        ratings: recordOf(ratingPatch, LIMITS.queues).optional(),
        bot: z.literal(true).optional().meta({ description: "Marks the player as a bot." }),
        note: noteSchema.optional(),
      }),
    )
    .output(profileResource)
    .mutation(({ ctx, input: { id, note, bot, ...patch } }) =>
      ctx.services.players.save(ctx.actor, id, { ...patch, kind: bot && "bot" }, note),
    ),

  mintToken: allow("game")
    .meta(rest("POST /players/{id}/tokens", "Mint a token with which a player connects"))
    .input(
      aPlayer.extend({ ttlMinutes: z.number().positive().max(LIMITS.tokenTtlMinutes).default(DEFAULT_TOKEN_MINUTES) }),
    )
    .output(z.object({ token: z.string(), expiresAt: time }))
    .mutation(async ({ ctx, input }) => {
      const { tokensValidFrom } = await ctx.services.players.requireExisting(input.id);
      return ctx.services.tokens.mint(input.id, input.ttlMinutes, tokensValidFrom);
    }),

  revokeTokens: allow("game", "moderate")
    .meta(rest("DELETE /players/{id}/tokens", "Revoke all of a player's tokens, and close their connections"))
    .input(aPlayer)
    .output(profileResource)
    .mutation(({ ctx, input }) => ctx.services.players.revokeTokens(ctx.actor, input.id)),

  block: allow("game")
    .meta(rest("PUT /players/{id}/blocks/{otherId}", "Keep two players out of each other's matches"))
    .input(aBlock)
    .output(profileResource)
    .mutation(({ ctx, input }) => ctx.services.players.setBlocked(input.id, input.otherId, true)),

  unblock: allow("game")
    .meta(rest("DELETE /players/{id}/blocks/{otherId}", "Take a player off another's block list"))
    .input(aBlock)
    .output(profileResource)
    .mutation(({ ctx, input }) => ctx.services.players.setBlocked(input.id, input.otherId, false)),
});
