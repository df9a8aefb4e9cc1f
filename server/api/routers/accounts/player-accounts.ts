import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { playerNameSchema } from "@/client/values";
import { time } from "../../resources";
import { allow, allowAnybody, rest, router } from "../../trpc";
import { givenPasswordSchema, newPasswordSchema } from "./values";

const usernameSchema = z
  .string()
  .trim()
  .regex(/^[A-Za-z0-9_.-]{3,32}$/, "must be 3 to 32 letters, digits or characters from _ . -");

const signedInResource = z
  .object({ playerId: z.string(), token: z.string(), expiresAt: time })
  .meta({ id: "SignedInPlayer" });

const accountResource = z.object({ username: z.string().nullable() });

export const playerAccountsRouter = router({
  createGuest: allowAnybody()
    .meta(rest("POST /guests", "Play as a guest, with just a name"))
    .input(z.object({ name: playerNameSchema, bot: z.boolean().optional() }))
    .output(signedInResource)
    .mutation(({ ctx, input }) => ctx.services.accounts.playerAccounts.createGuest(ctx, input)),

  renewToken: allow("player")
    .meta(rest("POST /me/tokens", "Get a new token, as a guest or an account"))
    .input(z.void())
    .output(signedInResource)
    .mutation(({ ctx }) => ctx.services.accounts.playerAccounts.renewToken(ctx.actor)),

  get: allow("player")
    .meta(rest("GET /me/account", "Get your username, if you have one"))
    .input(z.void())
    .output(accountResource)
    .query(async ({ ctx }) => ({ username: await ctx.services.accounts.playerAccounts.usernameOf(ctx.actor.id) })),

  save: allow("player")
    .meta(rest("PUT /me/account", "Turn a guest into an account, keeping its id and ratings"))
    .input(
      z.object({
        username: usernameSchema,
        password: newPasswordSchema,
        currentPassword: givenPasswordSchema
          .optional()
          .meta({ description: "Needed to change an account's password, which revokes all its tokens." }),
      }),
    )
    .output(accountResource)
    .mutation(async ({ ctx, input }) => {
      await ctx.services.accounts.playerAccounts.save(ctx.actor, ctx.address, input);
      return { username: input.username };
    }),

  signIn: allowAnybody()
    .meta(rest("POST /accounts/sign-in", "Sign in to a player's account"))
    .input(z.object({ username: z.string().trim().max(LIMITS.nameLength), password: givenPasswordSchema }))
    .output(signedInResource)
    .mutation(({ ctx, input }) => ctx.services.accounts.playerAccounts.signIn(ctx.address, input)),
});
