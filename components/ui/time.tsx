"use client";

import { type ReactNode, useEffect, useState } from "react";
import { formatDateTime, formatDuration, formatRelative, type Moment, NONE } from "./format";

/** The time in milliseconds, moving on every `stepMs`. */
function useNow(stepMs = 1000): number {
  const [nowMs, setNowMs] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNowMs(Date.now()), stepMs);
    return () => clearInterval(timer);
  }, [stepMs]);
  return nowMs;
}

/** "5 min ago" or "in 2 h", kept current, with the exact time on hover; or the exact time itself. */
export function Time({ at, exact }: { at: Moment | null | undefined; exact?: boolean }): ReactNode {
  useNow(exact ? 3_600_000 : 1000);
  if (at == null) return NONE;
  return (
    <time dateTime={new Date(at).toISOString()} title={formatDateTime(at)} className="whitespace-nowrap">
      {exact ? formatDateTime(at) : formatRelative(at, Date.now())}
    </time>
  );
}

/** A running stopwatch. */
export function Elapsed({ since }: { since: Moment }): ReactNode {
  return (
    <span className="whitespace-nowrap">
      {formatDuration(Math.floor((useNow() - new Date(since).getTime()) / 1000))}
    </span>
  );
}
