import { z } from "zod";
import { idSchema } from "@/client/values";
import { decisionFields } from "@/server/core/insights/decision";
import { formatPath } from "@/server/core/refusal";
import { templatesFor } from "@/server/features/insights/starters";
import { pageFields, pageOf } from "../../paging";
import { anId, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const draft = anId.extend(decisionFields);

const evaluation = z.object({
  at: time,
  value: z.number().nullable(),
  samples: z.number(),
  row: z.int().nullable().meta({ description: "The index of the row that held." }),
  outcome: z.enum(["acted", "dry_run", "failed", "unchanged", "too_few_samples", "no_row", "pausing"]),
  summary: z.string().nullable(),
});

const decisionResource = draft
  .extend({
    enabled: z.boolean(),
    lastEvaluation: evaluation.nullable(),
    warnings: z.array(z.object({ row: z.int(), message: z.string() })),
  })
  .meta({ id: "Decision" });

export const decisionsRouter = router({
  list: allow("view", "operate")
    .meta(rest("GET /decisions", "List all decisions"))
    .input(z.void())
    .output(pageOf(decisionResource))
    .query(async ({ ctx }) => ({ items: await ctx.services.insights.decisions.list(), nextCursor: null })),

  get: allow("view", "operate")
    .meta(rest("GET /decisions/{id}", "Get a decision, with its last evaluation"))
    .input(anId)
    .output(decisionResource)
    .query(({ ctx, input }) => ctx.services.insights.decisions.get(input.id)),

  save: allow("operate")
    .meta(rest("PUT /decisions/{id}", "Create or replace a decision"))
    .input(draft.extend({ enabled: z.boolean().optional() }))
    .output(decisionResource)
    .mutation(async ({ ctx, input: { id, enabled, ...definition } }) => {
      await ctx.services.insights.decisions.save(ctx.actor, id, definition, enabled);
      return ctx.services.insights.decisions.get(id);
    }),

  setEnabled: allow("operate")
    .meta(rest("PUT /decisions/{id}/enabled", "Switch a decision on or off"))
    .input(anId.extend({ enabled: z.boolean() }))
    .output(decisionResource)
    .mutation(async ({ ctx, input: { id, enabled } }) => {
      await ctx.services.insights.decisions.setEnabled(ctx.actor, id, enabled);
      return ctx.services.insights.decisions.get(id);
    }),

  delete: allow("operate")
    .meta(rest("DELETE /decisions/{id}", "Delete a decision"))
    .input(anId)
    .output(anId)
    .mutation(({ ctx, input }) => ctx.services.insights.decisions.delete(ctx.actor, input.id).then(() => input)),

  firings: allow("view")
    .meta(rest("GET /decisions/{id}/firings", "List the times that a decision acted, newest first"))
    .input(anId.extend(pageFields))
    .output(pageOf(evaluation.extend({ id: z.string(), outcome: z.string() })))
    .query(async ({ ctx, input }) => {
      const { items, nextCursor } = await ctx.services.insights.decisions.firings(input.id, input);
      return { items: items.map((firing) => ({ ...firing, at: firing.at.toISOString() })), nextCursor };
    }),

  check: allow("view")
    .input(draft)
    .query(async ({ ctx, input: { id, ...definition } }) => {
      const { problems, warnings } = await ctx.services.insights.decisions.check(id, definition);
      return { problems: problems.map(({ path, message }) => ({ path: formatPath(path), message })), warnings };
    }),

  templates: allow("view")
    .input(z.object({ queue: idSchema }))
    .query(async ({ ctx, input }) => templatesFor((await ctx.services.queues.refresh()).get(input.queue))),
});
