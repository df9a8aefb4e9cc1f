import { LIMITS } from "@/client/limits";
import type { Reply } from "@/server/platform/outbox/sender";

/** The pause after each failed call: 11 calls in about a day. */
const RETRY_SECONDS = [2, 10, 30, 120, 600, 1800, 3600, 3 * 3600, 6 * 3600, 12 * 3600];
/** A pause is longer by up to this share, so that deliveries which failed together do not return together. */
const JITTER = 0.1;
/** Standard Webhooks takes these to mean that the receiver has too much to do. */
const OVERLOADED_STATUSES = [429, 502, 504];
const OVERLOADED_SECONDS = 2;

/** The receiver wants no more deliveries. */
export const isGone = ({ status }: Pick<Reply, "status">): boolean => status === 410;

/** `Retry-After` is a number of seconds or a date. Zero if it is missing, unreadable or past. */
function secondsAskedFor(retryAfter: string | null, now: Date): number {
  const text = retryAfter?.trim() ?? "";
  // The oldest of HTTP's three forms of date names no zone, and means GMT.
  const date = /^[A-Za-z]{3}/.test(text) ? Date.parse(/GMT|UTC|[+-]\d{4}$/.test(text) ? text : `${text} GMT`) : NaN;
  const seconds = /^\d+(\.\d+)?$/.test(text) ? Number(text) : (date - now.getTime()) / 1000;
  return seconds > 0 ? Math.min(seconds, LIMITS.webhookRetryAfterSeconds) : 0;
}

interface Pauses {
  /** When this delivery is tried again; null if it is not. */
  dueAt: Date | null;
  /** Until then, the webhook gets no delivery at all. */
  heldUntil: Date | null;
}

/** What follows a failed call. `attempts` counts the calls before it, and `random` is from 0 to 1. */
export function afterFailure(
  reply: Pick<Reply, "status" | "retryAfter">,
  { attempts, now, random }: { attempts: number; now: Date; random: number },
): Pauses {
  const after = (seconds: number): Date => new Date(now.getTime() + Math.ceil(seconds * 1000));
  const asked = secondsAskedFor(reply.retryAfter, now);
  const scheduled = isGone(reply) ? undefined : RETRY_SECONDS[attempts];
  const isOverloaded = OVERLOADED_STATUSES.includes(reply.status ?? 0) || (reply.status === 503 && asked > 0);
  return {
    dueAt: scheduled === undefined ? null : after(Math.max(scheduled, asked) * (1 + JITTER * random)),
    heldUntil: isOverloaded ? after(asked || OVERLOADED_SECONDS) : null,
  };
}
