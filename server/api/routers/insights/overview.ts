import { z } from "zod";
import { idSchema } from "@/client/values";
import { can } from "@/server/core/actor";
import { readActivity } from "@/server/features/insights/overview/activity";
import { countOnline } from "@/server/features/insights/overview/live-counts";
import { findProblems } from "@/server/features/insights/overview/problems";
import { recentMatches } from "@/server/features/insights/overview/recent-matches";
import { allow, router } from "../../trpc";

export const overviewRouter = router({
  online: allow("view").query(({ ctx }) => countOnline(ctx.services.database.pool)),

  activity: allow("view")
    .input(z.object({ minutes: z.int().min(1).max(1440), queue: idSchema.optional() }))
    .query(({ ctx: { services }, input }) => readActivity(services.database.pool, services.clock.now(), input)),

  recentMatches: allow("view").query(async ({ ctx }) => ({ items: await recentMatches(ctx.services.database) })),

  /** Webhooks are an admin's business, and so are their failures. */
  problems: allow("view").query(async ({ ctx: { actor, services } }) => {
    const sources = [
      services.sessions,
      services.insights.decisions,
      services.insights.metrics,
      services.insights.unknownFields,
    ];
    return { items: await findProblems(services, can(actor, "admin") ? [...sources, services.webhooks] : sources) };
  }),
});
