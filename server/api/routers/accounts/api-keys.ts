import { z } from "zod";
import { idSchema, nameSchema, noteSchema } from "@/client/values";
import { SCOPES } from "@/server/core/actor";
import { pageOf } from "../../paging";
import { time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const scopes = z.array(z.enum(SCOPES));

const keyResource = z.object({
  id: z.string(),
  name: z.string(),
  hint: z.string().meta({ description: "The key's first characters." }),
  scopes,
  createdBy: z.string(),
  createdAt: time,
  lastUsedAt: time.nullable(),
});

export const apiKeysRouter = router({
  list: allow("admin")
    .meta(rest("GET /keys", "List all API keys"))
    .input(z.void())
    .output(pageOf(keyResource))
    .query(async ({ ctx }) => ({ items: await ctx.services.accounts.keys.list(), nextCursor: null })),

  create: allow("admin")
    .meta(rest("POST /keys", "Create an API key; only this answer shows it"))
    .input(z.object({ name: nameSchema, scopes: scopes.min(1, "must name at least one scope").max(SCOPES.length) }))
    .output(keyResource.extend({ key: z.string() }))
    .mutation(({ ctx, input }) => ctx.services.accounts.keys.create(ctx.actor, input)),

  revoke: allow("admin")
    .meta(rest("DELETE /keys/{id}", "Revoke an API key"))
    .input(z.object({ id: idSchema, note: noteSchema.optional() }))
    .output(keyResource)
    .mutation(({ ctx, input }) => ctx.services.accounts.keys.revoke(ctx.actor, input.id, input.note)),
});
