import type { ErrorBody } from "./errors";

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;

/** Whether the same request may succeed later. */
export function isPassing({ code }: ErrorBody): boolean {
  return code === "unavailable" || code === "rate_limited";
}

/** Doubles with each failure, and is spread at random so that the players of a restarted server do not return at once. */
export function pauseAfterMs(failures: number, error: ErrorBody | null): number {
  const pauseMs = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** failures) * (0.5 + Math.random() / 2);
  return pauseMs + (error?.retryAfterSeconds ?? 0) * 1000;
}
