import { z } from "zod";
import { dashboardSchema } from "@/server/features/insights/dashboards";
import { pageOf } from "../../paging";
import { anId } from "../../resources";
import { allow, rest, router } from "../../trpc";

export const dashboardsRouter = router({
  list: allow("view")
    .meta(rest("GET /dashboards", "List all dashboards of charts"))
    .input(z.void())
    .output(pageOf(dashboardSchema))
    .query(async ({ ctx }) => ({ items: await ctx.services.insights.dashboards.list(), nextCursor: null })),

  save: allow("operate")
    .meta(rest("PUT /dashboards/{id}", "Create or replace a dashboard"))
    .input(dashboardSchema)
    .output(dashboardSchema)
    .mutation(({ ctx, input }) => ctx.services.insights.dashboards.save(ctx.actor, input).then(() => input)),

  delete: allow("operate")
    .meta(rest("DELETE /dashboards/{id}", "Delete a dashboard"))
    .input(anId)
    .output(anId)
    .mutation(({ ctx, input }) => ctx.services.insights.dashboards.delete(ctx.actor, input.id).then(() => input)),
});
