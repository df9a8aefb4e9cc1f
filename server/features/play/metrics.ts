import { Counter, exponentialBuckets, Histogram } from "prom-client";
import { byQueue, type Prometheus, SECONDS } from "@/server/platform/prometheus";
import type { Listener } from "./store/store";

export function measurePlay({ named }: Prometheus): Listener {
  const events = new Counter({
    ...named("events_total", "Tickets, matches and the like, by what happened."),
    labelNames: ["type"],
  });
  const waits = new Histogram({
    ...named("wait_seconds", "The longest wait in each match, when its ready check opened."),
    ...byQueue,
    buckets: [0.25, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600],
  });
  const batchSeconds = new Histogram({
    ...named("batch_seconds", "The time of a transaction of commands."),
    buckets: SECONDS,
  });
  const batchSize = new Histogram({
    ...named("batch_commands", "Commands in a transaction."),
    buckets: exponentialBuckets(1, 2, 10),
  });
  return {
    afterCommit(batch) {
      batchSeconds.observe((performance.now() - batch.startedAt) / 1000);
      batchSize.observe(batch.commandCount);
      const counts = new Map<string, number>();
      for (const event of batch.events) {
        counts.set(event.type, (counts.get(event.type) ?? 0) + 1);
        if (event.type === "match.created")
          waits.observe({ queue: event.match.queueId }, event.match.quality.maxWaitSeconds);
      }
      for (const [type, count] of counts) events.inc({ type }, count);
    },
  };
}
