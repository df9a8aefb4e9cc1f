import { Counter, Gauge, Histogram } from "prom-client";
import type { QueueCatalog } from "@/server/features/queues/catalog";
import { byQueue, type Prometheus, SECONDS } from "@/server/platform/prometheus";
import type { Matcher } from "./matcher";

export function measureMatcher({ named }: Prometheus, matcher: Matcher, catalog: QueueCatalog): void {
  new Gauge({
    ...named("tickets_waiting", "Tickets in the pool of each queue that this node owns."),
    ...byQueue,
    collect() {
      this.reset();
      for (const { id } of catalog.all()) if (matcher.owns(id)) this.set({ queue: id }, matcher.poolSize(id));
    },
  });

  const passSeconds = new Histogram({ ...named("pass_seconds", "The time of a pass."), ...byQueue, buckets: SECONDS });
  matcher.onPass(({ queueId, passMs }) => passSeconds.observe({ queue: queueId }, passMs / 1000));

  const overruns = new Counter({
    ...named("matcher_overruns_total", "Passes and other jobs of the matcher that ran too long and were stopped."),
    labelNames: ["queue", "kind"],
  });
  matcher.onOverrun((queue, kind) => overruns.inc({ queue, kind }));
  new Gauge({
    ...named("queue_overrun", "For each queue that this node owns: 1 from an overrun until it recovers, else 0."),
    ...byQueue,
    collect() {
      this.reset();
      for (const { id, overrun } of catalog.all()) if (matcher.owns(id)) this.set({ queue: id }, overrun ? 1 : 0);
    },
  });
}
