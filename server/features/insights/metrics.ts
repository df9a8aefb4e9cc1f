import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import type { DecisionDefinition, Reading } from "@/server/core/insights/decision";
import { type MetricDefinition, samplesAlike } from "@/server/core/insights/metric";
import { aggregateOf, isPercentile, mergeTallies, type Tally } from "@/server/core/insights/tally";
import { floorTo, tierFor } from "@/server/core/insights/tiers";
import { invalid, notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import type { Transaction } from "@/server/platform/database";
import { FailingRows } from "@/server/platform/failing-rows";
import type { Metric as MetricRow } from "@/server/platform/generated/client";
import { type Problem, PROBLEM_SHOWN_MS } from "@/server/platform/problem";
import type { Chart } from "./dashboards";
import { edit, type EditDeps, refuseIfFull } from "./editing";
import { rollUp } from "./roll-up";

export interface Metric extends MetricDefinition {
  id: string;
  /** It is still working its way back through earlier events. */
  backfilling: boolean;
  /** The last time that it left out an event which it could not evaluate. */
  lastFailure: { at: string; detail: string } | null;
}

export type Rollup = Tally & { at: Date; split: string };

function metricFrom({ id, definition, stale, backfillBelow, failure, failedAt }: MetricRow): Metric {
  const lastFailure = failedAt && !stale ? { at: failedAt.toISOString(), detail: failure ?? "" } : null;
  return { id, ...(definition as MetricDefinition), backfilling: stale || backfillBelow !== null, lastFailure };
}

export class Metrics {
  private readonly failing: FailingRows;

  constructor(private readonly deps: EditDeps & Pick<Foundation, "queues" | "cluster" | "log">) {
    this.failing = new FailingRows("roll up", deps);
  }

  rollUp(): Promise<void> {
    return rollUp(this.deps, this.failing);
  }

  async list(): Promise<Metric[]> {
    return (await this.deps.database.prisma.metric.findMany({ orderBy: { id: "asc" } })).map(metricFrom);
  }

  async get(id: string): Promise<Metric> {
    const row = await this.deps.database.prisma.metric.findUnique({ where: { id } });
    if (!row) throw notFound("metric", id);
    return metricFrom(row);
  }

  /** A metric whose samples change is made again from the raw events. */
  async save(actor: Actor, id: string, definition: MetricDefinition): Promise<void> {
    if (definition.field === undefined && definition.aggregate !== "count") {
      throw invalid([
        { path: ["field"], message: `is needed for ${definition.aggregate}; give a JSONPath such as $.score` },
      ]);
    }
    if (definition.queue !== undefined && !(await this.deps.queues.refresh()).find(definition.queue)) {
      throw invalid([{ path: ["queue"], message: "must be a queue's id" }]);
    }
    await edit(this.deps, { actor, kind: "metric", id }, async ({ metric }) => {
      const row = await metric.findUnique({ where: { id } });
      const before = row?.definition as MetricDefinition | undefined;
      if (!before) refuseIfFull("metric", await metric.count(), LIMITS.metrics);
      const stale = !before || row?.stale === true || !samplesAlike(before, definition);
      await metric.upsert({ where: { id }, create: { id, definition, stale }, update: { definition, stale } });
      return { before, after: definition };
    });
  }

  delete(actor: Actor, id: string): Promise<void> {
    return edit(this.deps, { actor, kind: "metric", id }, async (transaction) => {
      const users = await usersOf(transaction, id);
      if (users.length > 0) throw new Refusal("conflict", `The metric "${id}" is still used by ${users.join(", ")}.`);
      const before = await transaction.metric.findUnique({ where: { id } });
      await transaction.metric.deleteMany({ where: { id } });
      return { before: before?.definition, after: null };
    });
  }

  /** A failure is shown at least for as long as the metric's window lacks the event. */
  async problems(): Promise<Problem[]> {
    const nowMs = this.deps.clock.now().getTime();
    return (await this.list()).flatMap(({ id, windowSeconds, lastFailure }) => {
      if (!lastFailure) return [];
      const { at, detail } = lastFailure;
      if (nowMs - Date.parse(at) > Math.max(PROBLEM_SHOWN_MS, windowSeconds * 1000)) return [];
      const message = `The metric "${id}" leaves out events, and needs a simpler JSONPath. ${detail}.`;
      return [{ kind: "metric_failing", message, at, href: "/admin/metrics" }];
    });
  }

  /** The metric with its value, counting every event recorded so far. */
  async current(id: string): Promise<Metric & Reading> {
    await this.rollUp();
    const metric = await this.get(id);
    return { ...metric, ...(await this.read(metric)) };
  }

  /** The metric's value over its window, across all splits. */
  async read(metric: Metric): Promise<Reading> {
    const fromMs = this.deps.clock.now().getTime() - metric.windowSeconds * 1000;
    const tally = mergeTallies(await this.rollups(metric, tierFor(metric.windowSeconds).seconds, fromMs));
    return { value: aggregateOf(tally, metric.aggregate), samples: tally.count };
  }

  /** Oldest first, starting with those that hold the moment `fromMs`. */
  async rollups({ id, aggregate }: Metric, seconds: number, fromMs: number): Promise<Rollup[]> {
    const { rows } = await this.deps.database.pool.query<Rollup>(
      `SELECT at, split, count, sum, min, max, ${isPercentile(aggregate) ? "" : "NULL AS"} histogram FROM rollups
       WHERE "metricId" = $1 AND seconds = $2 AND at >= $3 AND NOT (SELECT stale FROM metrics WHERE id = $1) ORDER BY at`,
      [id, seconds, new Date(floorTo(fromMs, seconds))],
    );
    return rows;
  }
}

async function usersOf({ decision, dashboard }: Transaction, metricId: string): Promise<string[]> {
  const decisions = (await decision.findMany()).filter(
    ({ definition }) => (definition as DecisionDefinition).metric === metricId,
  );
  const dashboards = (await dashboard.findMany()).filter(({ charts }) =>
    (charts as Chart[]).some(({ metric }) => metric === metricId),
  );
  return [
    ...decisions.map(({ id }) => `the decision "${id}"`),
    ...dashboards.map(({ name }) => `the dashboard "${name}"`),
  ];
}
