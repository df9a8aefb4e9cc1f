import type { Redis } from "ioredis";
import { nameInSchema } from "./connection";
import { type Database, logFailure } from "./database";
import { Health, type HealthReport } from "./health";
import { JobLocks, liveNodeIds, type JobHandlers } from "./job-locks";
import type { Log } from "./log";
import { watchRefusedWrites } from "./refused-writes";
import { openRelay, type Relay } from "./relay";
import type { Settings } from "./settings";

/** How the nodes that share a database divide their jobs and tell each other of changes. One node is a cluster too. */
export interface Cluster {
  /** New at each start. */
  nodeId: string;
  owns(job: string): boolean;
  /**
   * Tries for a job until the returned function is called. Every `onGain` is followed by one `onLose`: when the
   * connection is lost, when the node stops competing, or when it closes.
   */
  compete(job: string, handlers: JobHandlers): () => void;
  /** A node that is reconnecting is missing from this list; its `onResync` fires once it is back. */
  liveNodeIds(): Promise<string[]>;
  /** Reaches this node's subscribers at once, and other nodes' as JSON through Redis, where it may be lost. */
  publish(topic: string, payload: unknown): void;
  subscribe<T>(topic: string, handler: (payload: T) => void): () => void;
  /** Fires after an outage of any node, when whatever is cached may have missed a change in those seconds. */
  onResync(handler: (awaySeconds: number) => void): () => void;
  health: Health;
  /** A connection for commands, which reject during an outage. `duplicate()` it to subscribe. */
  redis: Redis | null;
  close(): Promise<void>;
}

export interface ClusterParts {
  settings: Pick<Settings, "redisUrl">;
  database: Pick<Database, "url" | "pool" | "events">;
  log: Log;
}

type Handler = (payload: never) => unknown;

const RESYNC = "cluster:resync";
const HEALTH = "cluster:health";

export async function joinCluster({ settings, database, log }: ClusterParts): Promise<Cluster> {
  const { subscribe, deliver } = createTopics(log);
  let relay: Relay | undefined;
  const publish = (topic: string, payload: unknown): void => {
    relay?.send(topic, payload);
    deliver(topic, payload);
  };
  const health = new Health({
    log,
    announce: (report) => publish(HEALTH, report),
    // This node may have missed the others' news, and they may have missed its own.
    onRecovery: (awaySeconds) => publish(RESYNC, awaySeconds),
  });
  subscribe<HealthReport>(HEALTH, (report) => health.take(report));
  const locks = new JobLocks({ url: database.url, hasRedis: settings.redisUrl !== null, log, health });
  // Redis's channels span its numbered databases, so the name keeps installations on one server apart.
  const channel = nameInSchema(database.url, `matchwright:${new URL(database.url).pathname.slice(1)}`);
  if (settings.redisUrl) {
    relay = await openRelay({ url: settings.redisUrl, channel, nodeId: locks.nodeId, deliver, health, log });
  }
  const onSilence = (silentMs: number): void => health.begin("database_away", "connections went silent", silentMs);
  database.events.on("silence", onSilence);
  const stopWatchingWrites = watchRefusedWrites(database, { health, publish, subscribe });
  const close = async (): Promise<void> => {
    database.events.off("silence", onSilence);
    stopWatchingWrites();
    await locks.close();
    relay?.close();
  };
  try {
    await locks.open();
  } catch (error) {
    await close();
    throw error;
  }

  return {
    nodeId: locks.nodeId,
    owns: (job) => locks.owns(job),
    compete: (job, handlers) => locks.compete(job, handlers),
    liveNodeIds: () => liveNodeIds(database.pool),
    publish,
    subscribe,
    onResync: (handler) => subscribe<number | undefined>(RESYNC, (awaySeconds) => handler(awaySeconds ?? 0)),
    health,
    redis: relay?.redis ?? null,
    close,
  };
}

function createTopics(log: Log) {
  const handlersByTopic = new Map<string, Set<Handler>>();
  // What a subscriber misses in an outage, it makes up for at the resync that ends it.
  const report = (error: unknown, topic: string): void => logFailure(log, error, "A subscriber", { topic });
  return {
    subscribe<T>(topic: string, handler: (payload: T) => unknown): () => void {
      const handlers = handlersByTopic.get(topic) ?? new Set();
      handlersByTopic.set(topic, handlers.add(handler));
      return () => {
        if (handlers.delete(handler) && handlers.size === 0) handlersByTopic.delete(topic);
      };
    },
    deliver(topic: string, payload: unknown): void {
      for (const handler of handlersByTopic.get(topic) ?? []) {
        try {
          const result = handler(payload as never);
          if (result instanceof Promise) result.catch((error: unknown) => report(error, topic));
        } catch (error) {
          report(error, topic);
        }
      }
    },
  };
}
