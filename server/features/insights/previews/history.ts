import { PASS_INTERVAL_MS } from "@/server/core/simulation/pass-interval";
import type { Arrival, Period } from "@/server/core/simulation/types";
import type { PoolRow } from "@/server/features/matcher/pool-rows";
import { withConnection } from "@/server/platform/connection";
import type { Job, Source } from "./job";

type RecordedTicket = PoolRow & Pick<Arrival, "gaveUpAtMs">;

export interface History {
  /** The period's tickets, and those around it. */
  rows: RecordedTicket[];
  /** How many of them joined in the period. */
  count: number;
  period: Period;
}

/** Patience judges the traffic by the last half hour's arrivals, so a replay needs at least those. */
const LEAST_MARGIN_SECONDS = 1800;
const MOST_MARGIN_SECONDS = 3600;
const MOST_MARGIN_TICKETS = 20_000;

/** A ticket that ended in a match or by expiry says nothing of how long its player would have stayed. */
const recorded = (order: "ASC" | "DESC"): string => `
  SELECT id, players, filters, "madeBy", (extract(epoch FROM since) * 1000)::float8 AS "sinceMs",
    CASE WHEN status = 'cancelled' AND "matchId" IS NULL THEN (extract(epoch FROM "endedAt") * 1000)::float8 END AS "gaveUpAtMs"
  FROM tickets WHERE "queueId" = $1 AND since >= $2 AND since <= coalesce($3::timestamptz, 'infinity')
  ORDER BY since ${order} LIMIT $4`;

/**
 * A period's first tickets met players who were waiting already, and its last met players who came later. Without a
 * margin of those on both sides, a replay would show longer waits and wider gaps than there were.
 */
export function readHistory(
  { databaseUrl, queueId, saved, draft, nowMs }: Job,
  { from, to, maxTickets }: Extract<Source, { kind: "history" }>,
): Promise<History> {
  const longestWait = Math.max(saved.config.maxWaitSeconds, draft.maxWaitSeconds);
  const marginMs = Math.min(MOST_MARGIN_SECONDS, Math.max(LEAST_MARGIN_SECONDS, longestWait)) * 1000;
  const marginTickets = Math.min(MOST_MARGIN_TICKETS, maxTickets);
  return withConnection(databaseUrl, async (client) => {
    const read = async (order: "ASC" | "DESC", fromMs: number, toMs: number | null, limit: number) => {
      const values = [queueId, new Date(fromMs), toMs === null ? null : new Date(toMs), limit];
      return (await client.query<RecordedTicket>(recorded(order), values)).rows;
    };
    const within = await read("DESC", Date.parse(from), to ? Date.parse(to) : null, maxTickets);
    const [fromMs, toMs] = [within.at(-1)?.sinceMs ?? nowMs, within[0]?.sinceMs ?? nowMs];
    const before = await read("DESC", fromMs - marginMs, fromMs - 1, marginTickets);
    const after = to ? await read("ASC", toMs + 1, toMs + marginMs, marginTickets) : [];
    const lastKnownMs = after[marginTickets - 1]?.sinceMs ?? Math.max(nowMs, toMs);
    return {
      rows: [...before, ...within, ...after],
      count: within.length,
      // The last arrival gets its pass.
      period: { fromMs, toMs, recordedUntilMs: lastKnownMs + PASS_INTERVAL_MS },
    };
  });
}
