import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { noteSchema } from "@/client/values";
import type { ServerSettings } from "@/server/features/accounts/server-settings";
import { parseAllowedOrigin } from "@/server/platform/allowed-origin";
import { allow, rest, router } from "../../trpc";

const originSchema = z
  .string()
  .trim()
  .max(LIMITS.urlLength)
  .refine(
    (text) => parseAllowedOrigin(text) !== null,
    "must be an origin with no path, like https://play.example.com, or * for all",
  )
  .transform((text) => parseAllowedOrigin(text)!);

const settingsResource = z
  .object({
    guestPlay: z.boolean(),
    allowedOrigins: z.array(z.string()),
    fixed: z
      .array(z.enum(["guestPlay", "allowedOrigins"]))
      .meta({ description: "The settings that the server's environment decides." }),
  })
  .meta({ id: "ServerSettings" });

const present = (settings: ServerSettings) => ({ ...settings.current(), fixed: settings.fixed() });

export const serverSettingsRouter = router({
  get: allow("admin")
    .meta(rest("GET /settings", "Get the server's settings"))
    .input(z.void())
    .output(settingsResource)
    .query(({ ctx }) => present(ctx.services.accounts.serverSettings)),

  save: allow("admin")
    .meta(rest("PUT /settings", "Change the settings that are given"))
    .input(
      z.object({
        guestPlay: z.boolean().optional(),
        allowedOrigins: z.array(originSchema).max(LIMITS.allowedOrigins).optional(),
        note: noteSchema.optional(),
      }),
    )
    .output(settingsResource)
    .mutation(async ({ ctx, input: { guestPlay, allowedOrigins, note } }) => {
      const { serverSettings } = ctx.services.accounts;
      const patch = { guestPlay, allowedOrigins: allowedOrigins && [...new Set(allowedOrigins)] };
      await serverSettings.save(ctx.actor, patch, note);
      return present(serverSettings);
    }),
});
