import type { Redis } from "ioredis";
import { nameInSchema } from "./connection";
import { type Database, logFailure } from "./database";
import { JobLocks, liveNodeIds, type JobHandlers } from "./job-locks";
import type { Log } from "./log";
import { connectRedis } from "./redis";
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
  /** Fires after Redis or the database has come back, when whatever is cached may have missed a change. */
  onResync(handler: () => void): () => void;
  /** A connection for commands, which reject during an outage. `duplicate()` it to subscribe. */
  redis: Redis | null;
  close(): Promise<void>;
}

export interface ClusterParts {
  settings: Pick<Settings, "redisUrl">;
  database: Pick<Database, "url" | "pool">;
  log: Log;
}

interface Envelope {
  from: string;
  topic: string;
  payload: unknown;
}

type Handler = (payload: never) => unknown;

const RESYNC = "cluster:resync";

export async function joinCluster({ settings, database, log }: ClusterParts): Promise<Cluster> {
  const { subscribe, deliver } = createTopics(log);
  const onReconnect = (): void => deliver(RESYNC, undefined);
  const locks = new JobLocks({ url: database.url, hasRedis: settings.redisUrl !== null, log, onReconnect });
  // Redis's channels span its numbered databases, so the name keeps installations on one server apart.
  const channel = nameInSchema(database.url, `matchwright:${new URL(database.url).pathname.slice(1)}`);
  const relay = settings.redisUrl
    ? await openRelay({ url: settings.redisUrl, channel, nodeId: locks.nodeId, deliver, log })
    : null;
  const close = async (): Promise<void> => {
    await locks.close();
    await relay?.close();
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
    publish(topic, payload) {
      relay?.send(topic, payload);
      deliver(topic, payload);
    },
    subscribe,
    onResync: (handler) => subscribe(RESYNC, handler),
    redis: relay?.redis ?? null,
    close,
  };
}

function createTopics(log: Log) {
  const handlersByTopic = new Map<string, Set<Handler>>();
  // What a subscriber misses in an outage, it makes up for at the resync that ends it.
  const report = (error: unknown, topic: string): void => logFailure(log, error, "A subscriber", { topic });
  return {
    subscribe(topic: string, handler: Handler): () => void {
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

interface RelayParts {
  url: string;
  channel: string;
  nodeId: string;
  deliver(topic: string, payload: unknown): void;
  log: Log;
}

async function openRelay({ url, channel, nodeId, deliver, log }: RelayParts) {
  const redis = await connectRedis(url, log);
  const listener = await connectRedis(url, log).catch((error: unknown) => {
    redis.disconnect();
    throw error;
  });
  const send = (topic: string, payload: unknown): void => {
    const envelope: Envelope = { from: nodeId, topic, payload };
    // What is dropped here is made up for by the resync that follows the outage.
    if (redis.status === "ready") redis.publish(channel, JSON.stringify(envelope)).catch(() => {});
  };

  listener.on("message", (_channel: string, text: string) => {
    try {
      const { from, topic, payload } = JSON.parse(text) as Envelope;
      if (from !== nodeId) deliver(topic, payload);
    } catch (error) {
      log.warn({ err: error }, "Ignored a malformed message from Redis");
    }
  });
  await listener.subscribe(channel);
  // This node may have missed the others' news, and they may have missed its own.
  listener.on("ready", () =>
    listener.subscribe(channel).then(
      () => deliver(RESYNC, undefined),
      () => {},
    ),
  );
  redis.on("ready", () => send(RESYNC, undefined));

  const close = async (): Promise<void> => {
    listener.disconnect();
    // Unlike `quit`, this cannot wait for ever on a Redis that is frozen. What was written is still sent.
    redis.disconnect();
  };
  return { redis, send, close };
}
