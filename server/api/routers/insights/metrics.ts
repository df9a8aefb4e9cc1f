import { z } from "zod";
import { metricFields } from "@/server/core/insights/metric";
import { LONGEST_RANGE_SECONDS } from "@/server/core/insights/tiers";
import { seriesOf } from "@/server/features/insights/series";
import { pageOf } from "../../paging";
import { anId, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const metricResource = anId
  .extend({
    ...metricFields,
    // A stored path is shown as it is, so that one which is no longer valid does not fail the whole list.
    field: z.string().optional(),
    splitBy: z.string().optional(),
    filters: z.array(metricFields.filters.unwrap().element.extend({ field: z.string() })),
    backfilling: z.boolean(),
    lastFailure: z
      .object({ at: time, detail: z.string() })
      .nullable()
      .meta({ description: "When it last left out an event on which its paths were too much work." }),
    value: z.number().nullable().meta({ description: "Over the metric's window, up to now." }),
    samples: z.number(),
  })
  .meta({ id: "Metric" });

const seriesResource = z.object({
  stepSeconds: z.number(),
  times: z.array(time),
  lines: z.array(z.object({ split: z.string(), values: z.array(z.number().nullable()) })),
  markers: z.array(
    z.object({ at: time, kind: z.enum(["rule_change", "decision"]), queue: z.string().nullable(), label: z.string() }),
  ),
});

export const metricsRouter = router({
  list: allow("view", "operate")
    .meta(rest("GET /metrics", "List all metrics with their values"))
    .input(z.void())
    .output(pageOf(metricResource))
    .query(async ({ ctx }) => {
      const { metrics } = ctx.services.insights;
      const items = [];
      for (const metric of await metrics.list()) items.push({ ...metric, ...(await metrics.read(metric)) });
      return { items, nextCursor: null };
    }),

  get: allow("view", "operate")
    .meta(rest("GET /metrics/{id}", "Get a metric with its value"))
    .input(anId)
    .output(metricResource)
    .query(({ ctx, input }) => ctx.services.insights.metrics.current(input.id)),

  save: allow("operate")
    .meta(rest("PUT /metrics/{id}", "Create or replace a metric"))
    .input(anId.extend(metricFields))
    .output(metricResource)
    .mutation(async ({ ctx, input: { id, ...definition } }) => {
      await ctx.services.insights.metrics.save(ctx.actor, id, definition);
      return ctx.services.insights.metrics.current(id);
    }),

  delete: allow("operate")
    .meta(rest("DELETE /metrics/{id}", "Delete a metric that nothing uses"))
    .input(anId)
    .output(anId)
    .mutation(({ ctx, input }) => ctx.services.insights.metrics.delete(ctx.actor, input.id).then(() => input)),

  series: allow("view")
    .meta(rest("GET /metrics/{id}/series", "Get a metric over time, with the rule changes and decisions meanwhile"))
    .input(
      anId.extend({
        rangeSeconds: z.int().min(60).max(LONGEST_RANGE_SECONDS).default(3600),
        split: z.string().max(64).optional(),
      }),
    )
    .output(seriesResource)
    .query(({ ctx: { services }, input }) => seriesOf({ ...services, metrics: services.insights.metrics }, input)),
});
