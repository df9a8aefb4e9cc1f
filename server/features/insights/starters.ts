import type { DecisionDefinition } from "@/server/core/insights/decision";
import type { MetricDefinition } from "@/server/core/insights/metric";
import type { Queue } from "@/server/features/queues/catalog";
import type { Chart } from "./dashboards";
import type { EditDeps } from "./editing";

function average(name: string, unit: string, event: string, field: string): MetricDefinition {
  return { name, unit, event, field, aggregate: "avg", windowSeconds: 60, filters: [], includePlayerEvents: false };
}

const STARTER_METRICS = {
  "skill-gap": average("Skill gap", "points", "match.created", "$.skillGap"),
  "average-skill": average("Average skill", "points", "match.created", "$.averageSkill"),
  wait: average("Wait", "s", "match.created", "$.waitSeconds"),
  "queue-depth": average("Queue depth", "tickets", "queue.sampled", "$.tickets"),
  acceptance: average("Acceptance", "share", "ready_check.ended", "$.accepted"),
};

/** Makes the ready dashboard, once: what an operator deletes later stays deleted. */
export function createStarters({ database, clock }: EditDeps): Promise<void> {
  return database.prisma.$transaction(async ({ setting, metric, dashboard }) => {
    const first = await setting.createMany({ data: { key: "insights.started", value: true }, skipDuplicates: true });
    if (first.count === 0) return;
    const metrics = Object.entries(STARTER_METRICS);
    await metric.createMany({
      data: metrics.map(([id, definition]) => ({ id, definition: { ...definition, splitBy: "$.queue" }, stale: true })),
    });
    const charts = metrics.map(([id]): Chart => ({ metric: id, kind: "line" }));
    await dashboard.create({ data: { id: "matchmaking", name: "Matchmaking", charts, createdAt: clock.now() } });
  });
}

/** A decision to start from, with the metric that it reads. */
export interface Template {
  title: string;
  description: string;
  metric: MetricDefinition & { id: string };
  decision: DecisionDefinition & { id: string };
}

/** Both templates move the queue's first limit on ratings. A queue without one has none. */
export function templatesFor({ id: queue, config }: Queue): Template[] {
  const rule = config.rules.find((candidate) => candidate.type === "spread" && candidate.attribute === "rating");
  if (rule?.type !== "spread") return [];
  const limit = { queue, rule: rule.id, field: "max" };
  const idOf = (suffix: string): string => `${queue.slice(0, 48)}.${suffix}`;
  const guards = { everySeconds: 10, minSamples: 1, pauseSeconds: 0, dryRun: false };
  const step = Math.max(1, Math.round(rule.max / 4));
  return [
    {
      title: "Keep the skill gap near 50",
      description: "If the average skill gap over a minute is above 50, set the skill limit to 30; if below, to 50.",
      metric: {
        ...STARTER_METRICS["skill-gap"],
        id: idOf("skill-gap"),
        name: `Skill gap in ${queue}`.slice(0, 64),
        queue,
      },
      decision: {
        ...guards,
        id: idOf("tighten"),
        metric: idOf("skill-gap"),
        rows: [
          { when: { op: ">", value: 50 }, set: { ...limit, value: 30 } },
          { when: { op: "<", value: 50 }, set: { ...limit, value: 50 } },
        ],
      },
    },
    {
      title: "Widen the limit as waits grow",
      description:
        "While the average wait is above 30 s, widen the skill limit step by step; below 10 s, narrow it again.",
      metric: { ...STARTER_METRICS.wait, id: idOf("wait"), name: `Wait in ${queue}`.slice(0, 64), queue },
      decision: {
        ...guards,
        id: idOf("widen"),
        metric: idOf("wait"),
        pauseSeconds: 60,
        bounds: { min: rule.max, max: rule.max + 12 * step },
        rows: [
          { when: { op: ">", value: 30 }, set: { ...limit, by: step } },
          { when: { op: "<", value: 10 }, set: { ...limit, by: -step } },
        ],
      },
    },
  ];
}
