import { type Reply, succeeded } from "./sender";

const DETAIL_LENGTH = 300;
const CALLS_KEPT = 20;

/** One call to the outside, as it is stored and shown. */
export type CallRecord = {
  at: string;
  ok: boolean;
  status: number | null;
  durationMs: number;
  /** Why it failed, with the start of the reply. */
  detail: string | null;
};

/** One short line that PostgreSQL can store, whatever bytes came. */
function excerpt(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const short = line.length > DETAIL_LENGTH ? `${line.slice(0, DETAIL_LENGTH)}…` : line;
  return short.replace(/\p{Surrogate}/gu, "");
}

export function failureOf(reply: Reply): string | null {
  const { status, body, fault } = reply;
  if (status === null) return fault;
  if (succeeded(reply)) return null;
  if (status >= 300 && status < 400) return `Answered ${status}, and redirects are not followed`;
  return body.trim() ? `Answered ${status}: ${body}` : `Answered ${status}`;
}

export function callRecord({ status, durationMs }: Reply, at: Date, failure: string | null): CallRecord {
  return { at: at.toISOString(), ok: failure === null, status, durationMs, detail: failure && excerpt(failure) };
}

export function withCall<Entry>(calls: readonly Entry[], call: Entry): Entry[] {
  return [...calls, call].slice(-CALLS_KEPT);
}
