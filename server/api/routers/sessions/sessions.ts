import { z } from "zod";
import { idSchema } from "@/client/values";
import { REFUSAL_REASONS } from "@/server/features/sessions/join-token-checks";
import { pageOf } from "../../paging";
import { callResource, time } from "../../resources";
import { allow, allowAnybody, rest, router } from "../../trpc";

const progressResource = z
  .object({
    provider: z.string(),
    sessionId: z.string().nullable(),
    step: z.enum(["create", "start", "run", "destroy", "closed"]),
    problem: z.string().nullable(),
    nextCallAt: time.nullable(),
    calls: z.array(callResource.extend({ action: z.enum(["create", "start", "destroy"]) })),
  })
  .meta({ id: "SessionProgress" });

const secretResource = z.object({ secret: z.string(), previousValidUntil: time.nullable() });

const text = z.string();
const jwkResource = z.object({ kty: text, crv: text, x: text, kid: text, alg: text, use: text });

const verdictResource = z.discriminatedUnion("valid", [
  z.object({
    valid: z.literal(true),
    playerId: text,
    matchId: text,
    sessionId: text,
    queue: text,
    team: z.int(),
    expiresAt: time,
  }),
  z.object({ valid: z.literal(false), reason: z.enum(REFUSAL_REASONS) }),
]);

export const sessionsRouter = router({
  ofMatch: allow("view", "game")
    .meta(rest("GET /matches/{id}/sessions", "List the calls made to the allocator for a match"))
    .input(z.object({ id: idSchema }))
    .output(pageOf(progressResource))
    .query(async ({ ctx, input }) => {
      const { id } = await ctx.services.matches.get(input.id);
      return { items: await ctx.services.sessions.ofMatch(id), nextCursor: null };
    }),

  allocatorSecret: allow("admin")
    .meta(rest("GET /sessions/secret", "Get the secret that signs calls to allocators"))
    .input(z.void())
    .output(secretResource)
    .query(({ ctx }) => ctx.services.sessions.allocatorSecret.show()),

  rotateAllocatorSecret: allow("admin")
    .meta(rest("POST /sessions/secret/rotate", "Replace that secret; the old one also signs for 24 hours"))
    .input(z.object({}))
    .output(secretResource)
    .mutation(({ ctx }) => ctx.services.sessions.allocatorSecret.rotate(ctx.actor)),
});

export const joinTokensRouter = router({
  keys: allowAnybody()
    .meta(rest("GET /join-tokens/keys", "Get the public keys that verify join tokens, as a JWK Set"))
    .input(z.void())
    .output(z.object({ keys: z.array(jwkResource) }))
    .query(({ ctx }) => ({ keys: ctx.services.sessions.joinTokens.publicKeys() })),

  verify: allow("game")
    .meta(rest("POST /join-tokens/verify", "Check a join token, and that its player is still in its match"))
    .input(z.object({ token: z.string().max(4096) }))
    .output(verdictResource)
    .mutation(({ ctx, input }) => ctx.services.sessions.joinTokens.check(input.token)),

  renew: allow("player", "game")
    .meta(rest("POST /matches/{id}/join-tokens", "Get a fresh join token for a player who is in the match"))
    .input(z.object({ id: idSchema, playerId: idSchema.optional() }))
    .output(z.object({ joinToken: z.string(), expiresAt: time }))
    .mutation(({ ctx, input }) => ctx.services.sessions.joinTokens.renew(ctx.actor, input.id, input.playerId)),
});
