import type { Channels } from "@/server/features/channels";
import type { Foundation, Part } from "@/server/features/foundation";
import { Previews } from "@/server/features/previews/previews";
import type { Webhooks } from "@/server/features/webhooks";
import { Loop, ownedLoop } from "@/server/platform/loop";
import type { BuiltInEvent } from "./built-in-events";
import { Dashboards } from "./dashboards";
import { decideDue } from "./decide";
import { Decisions } from "./decisions";
import { Events } from "./events";
import { Mappings } from "./mappings";
import { Metrics } from "./metrics";
import { dropOldInsights } from "./retention";
import { rollUp } from "./roll-up";
import { createStarters } from "./starters";

const DECIDE_EVERY_MS = 500;
const SAMPLE_EVERY_MS = 5000;
const TIDY_EVERY_MS = 60_000;

export interface Insights extends Part {
  events: Events;
  mappings: Mappings;
  metrics: Metrics;
  dashboards: Dashboards;
  decisions: Decisions;
  previews: Previews;
  /** Samples the queues, rolls up, decides and tidies now, and resolves to whether this node is the one that does. */
  catchUp(): Promise<boolean>;
}

export function createInsights(deps: Foundation & { channels: Channels; webhooks: Webhooks }): Insights {
  const { cluster, log, catalog, matchmaking } = deps;
  const events = new Events(deps);
  const mappings = new Mappings({ ...deps, events });
  const metrics = new Metrics(deps);
  const previews = new Previews(deps);

  const deciding = ownedLoop(cluster, { name: "decisions", everyMs: DECIDE_EVERY_MS, log }, async () => {
    await rollUp(deps);
    await decideDue({ ...deps, metrics });
  });
  const tidying = ownedLoop(cluster, { name: "insights-retention", everyMs: TIDY_EVERY_MS, log }, async () => {
    await dropOldInsights(deps);
    await previews.dropOld();
  });
  // Each node samples the queues that it owns.
  const sampleQueues = (): Promise<void> => {
    const owned = catalog.all().filter(({ id }) => matchmaking.owns(id));
    const sample = (queue: string): BuiltInEvent => ({
      type: "queue.sampled",
      data: { queue, tickets: matchmaking.poolSize(queue) },
    });
    return events.record(owned.map(({ id }) => sample(id)));
  };
  let sampling: Loop | undefined;

  return {
    events,
    mappings,
    metrics,
    previews,
    dashboards: new Dashboards(deps),
    decisions: new Decisions(deps),
    async catchUp() {
      await sampling?.runNow();
      return (await deciding.runNow()) && tidying.runNow();
    },
    async start() {
      await createStarters(deps);
      await mappings.reload();
      deciding.start();
      tidying.start();
      sampling = new Loop({ name: "queue samples", everyMs: SAMPLE_EVERY_MS, log }, sampleQueues);
    },
    stop: async () => void (await Promise.all([sampling?.stop(), deciding.stop(), tidying.stop(), previews.stop()])),
  };
}
