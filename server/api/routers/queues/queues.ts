import { z } from "zod";
import { idSchema, noteSchema } from "@/client/values";
import type { QueueConfig, QueueConfigInput } from "@/server/core/queue-config";
import type { Queue } from "@/server/features/queues/catalog";
import { pageOf } from "../../paging";
import { objectOf, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const statusSchema = z.enum(["open", "draining", "archived"]);

const queueResource = z
  .object({
    id: z.string(),
    version: z.int(),
    status: statusSchema,
    config: objectOf<QueueConfigInput>("The configuration as it was saved."),
    effectiveConfig: objectOf<QueueConfig>("The configuration with every default filled in."),
    backoffUntil: time.nullable(),
  })
  .meta({ id: "Queue" });

function present({ id, version, status, written, config, backoffUntil }: Queue): z.input<typeof queueResource> {
  return {
    id,
    version,
    status,
    config: written,
    effectiveConfig: config,
    backoffUntil: backoffUntil?.toISOString() ?? null,
  };
}

export const queuesRouter = router({
  list: allow("view", "game", "operate")
    .meta(rest("GET /queues", "List all queues"))
    .input(z.void())
    .output(pageOf(queueResource))
    .query(async ({ ctx }) => ({ items: (await ctx.services.queues.refresh()).all().map(present), nextCursor: null })),

  get: allow("view", "game", "operate")
    .meta(rest("GET /queues/{id}", "Get a queue"))
    .input(z.object({ id: idSchema }))
    .output(queueResource)
    .query(async ({ ctx, input }) => present((await ctx.services.queues.refresh()).get(input.id))),

  save: allow("operate")
    .meta(rest("PUT /queues/{id}", "Create a queue, or save a new version of its configuration"))
    .input(
      z.object({
        id: idSchema,
        config: objectOf<QueueConfigInput>("See docs/rules.md. Only `teams` is required."),
        ifVersion: z.int().min(0).optional(),
        note: noteSchema.optional(),
      }),
    )
    .output(queueResource)
    .mutation(async ({ ctx, input }) => present(await ctx.services.queues.save(ctx.actor, input.id, input))),

  setStatus: allow("operate")
    .meta(rest("PUT /queues/{id}/status", "Open, drain or archive a queue"))
    .input(z.object({ id: idSchema, status: statusSchema, note: noteSchema.optional() }))
    .output(queueResource)
    .mutation(async ({ ctx, input: { id, status, note } }) =>
      present(await ctx.services.queues.setStatus(ctx.actor, id, status, note)),
    ),
});
