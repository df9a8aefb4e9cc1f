import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema, keySchema, nameSchema, noteSchema } from "@/client/values";
import { deleteRegion, listRegions, saveRegion } from "@/server/features/queues/regions";
import { pageOf } from "../../paging";
import { allow, rest, router } from "../../trpc";

const regionResource = z
  .object({ id: z.string(), name: z.string(), probeUrl: z.string().nullable() })
  .meta({ id: "Region" });

const probeUrlSchema = z
  .url({ protocol: /^https?$/, error: "must be an http or https address" })
  .max(LIMITS.urlLength)
  .refine((url) => !/^\w+:\/\/[^/?#]*@/.test(url), "must hold no user name or password, because every player sees it");

export const regionsRouter = router({
  list: allow("view", "game", "admin")
    .meta(rest("GET /regions", "List all regions"))
    .input(z.void())
    .output(pageOf(regionResource))
    .query(async ({ ctx }) => ({ items: await listRegions(ctx.services), nextCursor: null })),

  save: allow("admin")
    .meta(rest("PUT /regions/{id}", "Create a region, or change the fields that are given"))
    .input(z.object({ id: keySchema, name: nameSchema.optional(), probeUrl: probeUrlSchema.nullish() }))
    .output(regionResource)
    .mutation(({ ctx, input }) => saveRegion(ctx.services, ctx.actor, input)),

  delete: allow("admin")
    .meta(rest("DELETE /regions/{id}", "Delete a region; tickets keep the pings that they brought"))
    .input(z.object({ id: idSchema, note: noteSchema.optional() }))
    .output(regionResource)
    .mutation(({ ctx, input }) => deleteRegion(ctx.services, ctx.actor, input.id, input.note)),
});
