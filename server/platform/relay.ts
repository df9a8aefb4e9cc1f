import type { Redis } from "ioredis";
import { Refusal } from "@/server/core/refusal";
import { errorLine } from "./errors";
import type { Health } from "./health";
import type { Log } from "./log";
import { connectRedis, REDIS_UNNOTICED_MS } from "./redis";

const REJOIN_MS = 1000;

interface Envelope {
  from: string;
  topic: string;
  payload: unknown;
}

interface RelayParts {
  url: string;
  channel: string;
  nodeId: string;
  deliver(topic: string, payload: unknown): void;
  health: Health;
  log: Log;
}

/** Carries news between nodes over one channel of Redis. */
export interface Relay {
  redis: Redis;
  send(topic: string, payload: unknown): void;
  close(): void;
}

export async function openRelay({ url, channel, nodeId, deliver, health, log }: RelayParts): Promise<Relay> {
  const redis = await connectRedis(url);
  const listener = await connectRedis(url).catch((error: unknown) => {
    redis.disconnect();
    throw error;
  });
  let retry: NodeJS.Timeout | undefined;
  let isClosed = false;
  const close = (): void => {
    isClosed = true;
    clearTimeout(retry);
    // Unlike `quit`, this cannot wait for ever on a Redis that is frozen. What was written is still sent.
    for (const connection of [listener, redis]) connection.disconnect();
  };
  const publish = (topic: string, payload: unknown): Promise<unknown> =>
    redis.publish(channel, JSON.stringify({ from: nodeId, topic, payload } satisfies Envelope));
  /** Nobody listens to the greeting. It shows that this user may publish. */
  const join = (): Promise<unknown> => Promise.all([listener.subscribe(channel), publish("cluster:hello", null)]);
  const lose = (reason: string): void => {
    if (isClosed) return;
    health.begin("redis_away", reason, REDIS_UNNOTICED_MS);
    clearTimeout(retry);
    retry = setTimeout(rejoin, REJOIN_MS);
  };
  const rejoin = (): void => {
    if (redis.status !== "ready" || listener.status !== "ready") return;
    join().then(
      () => health.end("redis_away"),
      (error: unknown) => lose(errorLine(error)),
    );
  };

  listener.on("message", (_channel: string, text: string) => {
    try {
      const { from, topic, payload } = JSON.parse(text) as Envelope;
      if (from !== nodeId) deliver(topic, payload);
    } catch (error) {
      log.warn({ err: error }, "Ignored a malformed message from Redis");
    }
  });
  await join().catch((error: unknown) => {
    close();
    const remedy = `Give the user in REDIS_URL the rights "&matchwright:* +subscribe +publish".`;
    const reason = errorLine(error);
    const problem = `Cannot use the channel ${channel} of Redis at ${new URL(url).host} (${reason}).`;
    throw new Refusal("unavailable", reason.includes("NOPERM") ? `${problem} ${remedy}` : problem);
  });
  for (const connection of [redis, listener]) {
    connection.on("error", (error) => lose(errorLine(error)));
    connection.on("close", () => lose("the connection was closed"));
    connection.on("ready", rejoin);
  }

  const send = (topic: string, payload: unknown): void => {
    // What is dropped here is made up for by the resync that follows the outage.
    if (redis.status === "ready") publish(topic, payload).catch((error: unknown) => lose(errorLine(error)));
  };
  return { redis, send, close };
}
