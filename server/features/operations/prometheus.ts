import { collectDefaultMetrics, Counter, exponentialBuckets, Gauge, Histogram, Registry } from "prom-client";
import type { Foundation } from "@/server/features/foundation";

type Deps = Pick<Foundation, "lifecycle" | "matchmaking" | "catalog" | "database">;

const SECONDS = exponentialBuckets(0.001, 2, 14);

/** This node's metrics. Each thing is counted on one node only, so a sum over nodes is right. */
export function createRegistry(deps: Deps, countConnections: () => number): Registry {
  const registry = new Registry();
  const named = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `matchwright_${name}`,
    help,
    registers: [registry],
  });
  const byQueue = { labelNames: ["queue"] as const };
  const { lifecycle, matchmaking, catalog, database } = deps;
  collectDefaultMetrics({ register: registry });

  new Gauge({
    ...named("connections", "Open player connections."),
    collect() {
      this.set(countConnections());
    },
  });
  new Gauge({
    ...named("tickets_waiting", "Tickets in the pool of each queue that this node owns."),
    ...byQueue,
    collect() {
      this.reset();
      for (const { id } of catalog.all()) if (matchmaking.owns(id)) this.set({ queue: id }, matchmaking.poolSize(id));
    },
  });
  new Gauge({
    ...named("database_requests_waiting", "Requests that wait for a free database connection."),
    collect() {
      this.set(database.pool.waitingCount);
    },
  });

  const passSeconds = new Histogram({ ...named("pass_seconds", "The time of a pass."), ...byQueue, buckets: SECONDS });
  matchmaking.onPass(({ queueId, passMs }) => passSeconds.observe({ queue: queueId }, passMs / 1000));

  const overruns = new Counter({
    ...named("matcher_overruns_total", "Passes and other jobs of the matcher that ran too long and were stopped."),
    labelNames: ["queue", "kind"],
  });
  matchmaking.onOverrun((queue, kind) => overruns.inc({ queue, kind }));
  new Gauge({
    ...named("queue_overrun", "For each queue that this node owns: 1 from an overrun until it recovers, else 0."),
    ...byQueue,
    collect() {
      this.reset();
      for (const { id, overrun } of catalog.all()) if (matchmaking.owns(id)) this.set({ queue: id }, overrun ? 1 : 0);
    },
  });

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
  lifecycle.listen({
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
  });
  return registry;
}
