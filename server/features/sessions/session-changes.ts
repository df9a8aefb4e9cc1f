import type { Allocation } from "@/server/core/sessions/provider";
import { type CallRecord, withCall } from "@/server/platform/outbox/call-log";
import type { ProblemKind, SessionPatch, SessionRow } from "./session-rows";

// What each reply does to a session's row. A reply may come late, so each looks at the row as it now is.

const FIRST_RETRY_MS = 500;
const RETRIES = {
  create: { longestPauseMs: 3000 },
  /** About four minutes in all. */
  start: { longestPauseMs: 60_000, attempts: 10, kind: "session_not_started" },
  /** About a day in all. */
  destroy: { longestPauseMs: 600_000, attempts: 150, kind: "session_not_destroyed" },
} as const;
/** A call that fails once or twice and then succeeds is not worth showing to an operator. */
const FAILURES_BEFORE_PROBLEM = 3;

const NO_PROBLEM = { problemKind: null, problem: null, problemAt: null };

function retryAt(action: keyof typeof RETRIES, attempts: number, now: Date): Date {
  const pauseMs = Math.min(FIRST_RETRY_MS * 2 ** Math.max(0, attempts - 1), RETRIES[action].longestPauseMs);
  return new Date(now.getTime() + pauseMs);
}

const earlier = (a: Date, b: Date): Date => (a < b ? a : b);

/** The row shows one problem. That players lost their match matters more than what went wrong in cleaning up. */
function withProblem(row: SessionRow, problemKind: ProblemKind, problem: string, now: Date): SessionPatch {
  return row.problemKind === "allocation_failed" ? {} : { problemKind, problem, problemAt: now };
}

/** Counted before the call is made, so that a crash leaves a trace of it. */
export function creating(row: SessionRow, repeatAt: Date | null): SessionPatch {
  const dueAt = earlier(repeatAt ?? row.giveUpAt, row.giveUpAt);
  return { attempts: row.attempts + 1, unanswered: row.unanswered + 1, dueAt };
}

/** The first session to be recorded is the match's. */
export function created(row: SessionRow, call: CallRecord, allocation: Allocation, now: Date): SessionPatch {
  const answered = {
    calls: withCall(row.calls, { ...call, action: "create" as const }),
    unanswered: row.unanswered - 1,
  };
  return row.allocation ? answered : { ...answered, allocation, step: "start", attempts: 0, dueAt: now };
}

/** `certain` is whether the allocator surely created nothing. */
export function notCreated(row: SessionRow, call: CallRecord, certain: boolean, now: Date): SessionPatch {
  const calls = withCall(row.calls, { ...call, action: "create" as const });
  const noted = { calls, unanswered: row.unanswered - (certain ? 1 : 0) };
  if (row.step !== "create") return noted;
  return { ...noted, dueAt: row.matchEnded ? now : earlier(retryAt("create", row.attempts, now), row.giveUpAt) };
}

export function allocationFailed(row: SessionRow, now: Date): SessionPatch {
  return withProblem(row, "allocation_failed", row.calls.at(-1)?.detail ?? "The allocator did not answer in time", now);
}

/** After a call to start or destroy. A step that fails for good is passed over, and stays a problem. */
export function afterCall(row: SessionRow, action: "start" | "destroy", call: CallRecord, now: Date): SessionPatch {
  const { kind, attempts: most } = RETRIES[action];
  const attempts = (row.step === action ? row.attempts : 0) + 1;
  const calls = withCall(row.calls, { ...call, action });
  const done = { calls, step: action === "start" ? "run" : "closed", attempts: 0, dueAt: null } as const;
  const destroyNow = action === "start" && row.matchEnded ? { dueAt: now } : {};
  if (call.ok) return { ...done, ...(row.problemKind === kind ? NO_PROBLEM : {}), ...destroyNow };

  const next = attempts < most ? { calls, step: action, attempts, dueAt: retryAt(action, attempts, now) } : done;
  const problem = attempts >= FAILURES_BEFORE_PROBLEM ? withProblem(row, kind, call.detail ?? "", now) : {};
  return { ...next, ...problem, ...destroyNow };
}

/** A later match has got a session with the same id, and will destroy it when it ends. */
export function takenOver({ problemKind }: SessionRow): SessionPatch {
  return { step: "closed", attempts: 0, dueAt: null, ...(problemKind === "session_not_destroyed" ? NO_PROBLEM : {}) };
}

/** A call to create was never answered, and this allocator has no way to be asked about it. */
export function unaccounted(row: SessionRow, now: Date): SessionPatch {
  const problem = "A call to create a session was never answered, so the bridge may hold one that nobody will destroy";
  return row.problemKind === "allocation_failed"
    ? { problem: `${row.problem}. ${problem}`, unanswered: 0 }
    : { ...withProblem(row, "session_unaccounted", problem, now), unanswered: 0 };
}
