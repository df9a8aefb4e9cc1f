import type { Redis } from "ioredis";
import { Refusal } from "@/server/core/refusal";
import { errorLine } from "./errors";
import type { Log } from "./log";

const RECONNECT_MS = 250;
const CONNECT_TIMEOUT_MS = 5000;

/** A connection that must succeed now, and from then on reconnects by itself. */
export async function connectRedis(url: string, log: Log): Promise<Redis> {
  const { Redis } = await import("ioredis");
  const redis = new Redis(url, {
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    retryStrategy: () => RECONNECT_MS,
    // Redis holds nothing that cannot be lost, so during an outage commands fail soon rather than pile up.
    maxRetriesPerRequest: 1,
  });
  let outage: unknown = null;
  let hasConnected = false;
  redis.on("error", (error) => {
    if (hasConnected && !outage) log.warn({ reason: errorLine(error) }, "Lost Redis; reconnecting");
    outage = error;
  });
  redis.on("ready", () => {
    if (outage) log.info("Redis is back");
    outage = null;
    hasConnected = true;
  });

  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise((_, reject) => (timer = setTimeout(reject, CONNECT_TIMEOUT_MS, new Error("no answer"))));
  try {
    await Promise.race([redis.connect(), silence]);
  } catch (error) {
    redis.disconnect();
    throw new Refusal(
      "unavailable",
      `Cannot reach Redis at ${new URL(url).host} (${errorLine(outage ?? error)}). Check REDIS_URL and that Redis is running.`,
    );
  } finally {
    clearTimeout(timer);
  }
  return redis;
}
