import { isIP } from "node:net";
import type { Redis } from "ioredis";
import { Refusal } from "@/server/core/refusal";
import { errorLine } from "./errors";
import { withinTime } from "./time-limit";

const RECONNECT_MS = 250;
const CONNECT_TIMEOUT_MS = 5000;
const PING_EVERY_MS = 500;
/** A connection that leaves a ping unanswered for this long is closed, which fails every command that waits on it. */
const SILENCE_MS = 1500;
/** How long an outage may have lasted when it is noticed. */
export const REDIS_UNNOTICED_MS = PING_EVERY_MS + SILENCE_MS;

/** A connection that must succeed now, and from then on reconnects by itself, also when Redis only goes silent. */
export async function connectRedis(url: string): Promise<Redis> {
  const { Redis } = await import("ioredis");
  const { protocol, host, hostname } = new URL(url);
  const isNamed = !isIP(hostname.replace(/^\[|\]$/g, ""));
  const redis = new Redis(url, {
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    retryStrategy: () => RECONNECT_MS,
    // Redis holds nothing that cannot be lost, so during an outage commands fail at once rather than pile up.
    maxRetriesPerRequest: 0,
    autoResubscribe: false,
    // Hosts that serve many customers on one address tell them apart by this name (SNI), which Node does not send unasked.
    ...(protocol === "rediss:" && isNamed ? { tls: { servername: hostname } } : {}),
  });
  let failure: unknown;
  redis.on("error", (error) => (failure = error));
  try {
    await withinTime(redis.connect(), CONNECT_TIMEOUT_MS, "no answer");
  } catch (error) {
    redis.disconnect();
    const reason = errorLine(failure ?? error);
    throw new Refusal("unavailable", `Cannot reach Redis at ${host} (${reason}). ${remedyFor(reason)}`);
  }
  closeWhenSilent(redis);
  return redis;
}

function remedyFor(reason: string): string {
  if (/WRONGPASS|NOAUTH/.test(reason)) return "Check the user and password in REDIS_URL.";
  if (/altnames/.test(reason)) return "Put a name that its certificate holds in REDIS_URL.";
  if (/certificate/.test(reason)) return "To trust its certificate, name the authority's file in NODE_EXTRA_CA_CERTS.";
  return "Check REDIS_URL and that Redis is running.";
}

/** Counts ticks rather than time, so that a freeze of this process is not taken for one of Redis. */
function closeWhenSilent(redis: Redis): void {
  let bytesRead = -1;
  let silentMs = 0;
  const ticks = setInterval(() => {
    const { status, stream } = redis;
    if (status === "end") return clearInterval(ticks);
    const isOpen = status === "ready" || status === "connect";
    silentMs = isOpen && stream.bytesRead === bytesRead ? silentMs + PING_EVERY_MS : 0;
    bytesRead = isOpen ? stream.bytesRead : -1;
    // A frozen Redis still accepts connections, so the greeting needs a limit too.
    if (silentMs >= (status === "ready" ? SILENCE_MS : CONNECT_TIMEOUT_MS)) stream.destroy(new Error("no answer"));
    else if (status === "ready" && silentMs === 0) redis.ping().catch(() => {});
  }, PING_EVERY_MS).unref();
}
