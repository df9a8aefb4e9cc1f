import type { Channels } from "@/server/features/channels";
import type { Matcher } from "@/server/features/matcher/matcher";
import type { Foundation } from "@/server/features/play/foundation";
import type { Webhooks } from "@/server/features/webhooks";
import { FailingRows } from "@/server/platform/failing-rows";
import { Loop, ownedLoop } from "@/server/platform/loop";
import type { Part } from "@/server/platform/platform";
import type { BuiltInEvent } from "./built-in-events";
import { Dashboards } from "./dashboards";
import { decideDue } from "./decide";
import { Decisions } from "./decisions";
import { Events } from "./events";
import { Mappings } from "./mappings";
import { Metrics } from "./metrics";
import { UnknownFields } from "./overview/unknown-fields";
import { Previews } from "./previews/previews";
import { dropOldInsights } from "./retention";
import { createStarters } from "./starters";

const DECIDE_EVERY_MS = 500;
const SAMPLE_EVERY_MS = 5000;

export interface Insights extends Part {
  events: Events;
  mappings: Mappings;
  metrics: Metrics;
  dashboards: Dashboards;
  decisions: Decisions;
  previews: Previews;
  unknownFields: UnknownFields;
  /** Samples the queues, rolls up and decides now, and resolves to whether this node is the one that does. */
  catchUp(): Promise<boolean>;
  dropOld(): Promise<void>;
}

export function createInsights(
  deps: Foundation & { matcher: Matcher; channels: Channels; webhooks: Webhooks },
): Insights {
  const { cluster, log, catalog, matcher } = deps;
  const events = new Events(deps);
  const mappings = new Mappings({ ...deps, events });
  const metrics = new Metrics(deps);
  const previews = new Previews(deps);

  const failingDecisions = new FailingRows("evaluate the decision", deps);
  const deciding = ownedLoop(cluster, { name: "decisions", everyMs: DECIDE_EVERY_MS, log }, async () => {
    await metrics.rollUp();
    await decideDue({ ...deps, metrics }, failingDecisions);
  });
  // Each node samples the queues that it owns.
  const sampleQueues = (): Promise<void> => {
    const owned = catalog.all().filter(({ id }) => matcher.owns(id));
    const sample = (queue: string): BuiltInEvent => ({
      type: "queue.sampled",
      data: { queue, tickets: matcher.poolSize(queue) },
    });
    return events.record(owned.map(({ id }) => sample(id)));
  };
  let sampling: Loop | undefined;

  return {
    events,
    mappings,
    metrics,
    previews,
    unknownFields: new UnknownFields(deps),
    dashboards: new Dashboards(deps),
    decisions: new Decisions(deps),
    dropOld: () => dropOldInsights(deps).then(() => previews.dropOld()),
    async catchUp() {
      await sampling?.runNow();
      return deciding.runNow();
    },
    async start() {
      await createStarters(deps);
      await mappings.reload();
      deciding.start();
      sampling = new Loop({ name: "queue samples", everyMs: SAMPLE_EVERY_MS, log }, sampleQueues);
    },
    stop: async () => void (await Promise.all([sampling?.stop(), deciding.stop(), previews.stop()])),
  };
}
