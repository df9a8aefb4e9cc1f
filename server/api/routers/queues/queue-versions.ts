import { z } from "zod";
import { idSchema, noteSchema } from "@/client/values";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { getVersion, listVersions } from "@/server/features/queues/versions";
import { pageFields, pageOf } from "../../paging";
import { time } from "../../resources";
import { allow, rest, router } from "../../trpc";

// A part of a path arrives as text.
const versionSchema = z.preprocess(
  (given: number | string) => (typeof given === "string" ? Number(given) : given),
  z.int32().min(1),
);
const aVersion = z.object({ id: idSchema, version: versionSchema });

const versionResource = z
  .object({
    queue: z.string(),
    version: z.int(),
    config: z.looseObject({}) as unknown as z.ZodType<QueueConfigInput, QueueConfigInput>,
    author: z.object({ kind: z.string(), name: z.string() }),
    note: z.string().nullable(),
    createdAt: time,
  })
  .meta({ id: "QueueVersion" });

export const queueVersionsRouter = router({
  list: allow("view", "operate")
    .meta(rest("GET /queues/{id}/versions", "List a queue's saved configurations, newest first"))
    .input(z.object({ id: idSchema, ...pageFields }))
    .output(pageOf(versionResource))
    .query(({ ctx, input }) => listVersions(ctx.services.database, input.id, input)),

  get: allow("view", "operate")
    .meta(rest("GET /queues/{id}/versions/{version}", "Get one saved configuration"))
    .input(aVersion)
    .output(versionResource)
    .query(({ ctx, input }) => getVersion(ctx.services.database, input.id, input.version)),

  restore: allow("operate")
    .meta(
      rest("POST /queues/{id}/versions/{version}/restore", "Roll back: save an earlier configuration as a new version"),
    )
    .input(aVersion.extend({ ifVersion: z.int().min(1).optional(), note: noteSchema.optional() }))
    .output(versionResource)
    .mutation(async ({ ctx: { actor, services }, input: { id, version, ifVersion, note } }) => {
      const { config } = await getVersion(services.database, id, version);
      const saved = await services.queues.save(actor, id, {
        config,
        ifVersion,
        note: note || `Rolled back to version ${version}`,
      });
      return getVersion(services.database, id, saved.version);
    }),
});
