import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema } from "@/client/values";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { sourceSchema, sweepSchema } from "@/server/features/insights/previews/job";
import type { Preview } from "@/server/features/insights/previews/previews";
import { anId, objectOf } from "../../resources";
import { allow, rest, router } from "../../trpc";

const previewResource = z
  .object({
    id: z.string(),
    status: z.enum(["running", "done", "failed", "cancelled"]),
    progress: z.number(),
    result: objectOf<NonNullable<Preview["result"]>>("See docs/preview.md.").nullable(),
    error: objectOf<NonNullable<Preview["error"]>>("Why it failed.").nullable(),
  })
  .meta({ id: "Preview" });

export const previewsRouter = router({
  start: allow("operate")
    .meta({
      ...rest("POST /previews", "Start replaying traffic through a queue's saved rules and a draft"),
      bodyBytes: LIMITS.previewFileBytes * 1.5,
    })
    .input(
      z.object({
        queue: idSchema,
        draft: objectOf<QueueConfigInput>("A queue's configuration."),
        source: sourceSchema,
        sweep: sweepSchema.optional(),
        background: z.boolean().optional(),
      }),
    )
    .output(previewResource)
    .mutation(({ ctx, input }) => ctx.services.insights.previews.start(input)),

  get: allow("view", "operate")
    .meta(rest("GET /previews/{id}", "Get a preview's progress or result"))
    .input(anId)
    .output(previewResource)
    .query(({ ctx, input }) => ctx.services.insights.previews.get(input.id)),

  cancel: allow("operate")
    .meta(rest("DELETE /previews/{id}", "Cancel a preview"))
    .input(anId)
    .output(previewResource)
    .mutation(({ ctx, input }) => ctx.services.insights.previews.cancel(input.id)),
});
