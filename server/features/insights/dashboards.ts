import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { idSchema, nameSchema } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import { invalid } from "@/server/core/refusal";
import { edit, type EditDeps, refuseIfFull } from "./editing";

const chartSchema = z.strictObject({
  metric: idSchema,
  title: nameSchema.optional(),
  kind: z.enum(["line", "bar"]).default("line"),
});
export type Chart = z.output<typeof chartSchema>;

export const dashboardSchema = z.object({
  id: idSchema,
  name: nameSchema,
  charts: z.array(chartSchema).max(LIMITS.chartsPerDashboard),
});
export type Dashboard = z.output<typeof dashboardSchema>;

const select = { id: true, name: true, charts: true };

/** Pages of charts that operators put together. */
export class Dashboards {
  constructor(private readonly deps: EditDeps) {}

  async list(): Promise<Dashboard[]> {
    const orderBy = [{ createdAt: "asc" }, { id: "asc" }] as const;
    return (await this.deps.database.prisma.dashboard.findMany({ select, orderBy: [...orderBy] })) as Dashboard[];
  }

  save(actor: Actor, saved: Dashboard): Promise<void> {
    const where = { id: saved.id };
    return edit(this.deps, { actor, kind: "dashboard", ...where }, async ({ dashboard, metric }) => {
      const known = new Set((await metric.findMany({ select: { id: true } })).map(({ id }) => id));
      const unknown = saved.charts.findIndex((chart) => !known.has(chart.metric));
      if (unknown >= 0) throw invalid([{ path: ["charts", unknown, "metric"], message: "must be a metric's id" }]);
      const before = await dashboard.findUnique({ where, select });
      if (!before) refuseIfFull("dashboard", await dashboard.count(), LIMITS.dashboards);
      await dashboard.upsert({ where, create: { ...saved, createdAt: this.deps.clock.now() }, update: saved });
      return { before, after: saved };
    });
  }

  delete(actor: Actor, id: string): Promise<void> {
    return edit(this.deps, { actor, kind: "dashboard", id }, async ({ dashboard }) => {
      const before = await dashboard.findUnique({ where: { id }, select });
      await dashboard.deleteMany({ where: { id } });
      return { before, after: null };
    });
  }
}
