import type { Sql } from "@/server/platform/database";

// Each statement reads one of the partial indexes over what is live, so finished rows cost nothing.

const ONLINE = `
  SELECT count(*)::int AS online, count(*) FILTER (WHERE kind = 'bot')::int AS bots FROM players WHERE "nodeIds" <> '{}'`;

const WAITING = `
  SELECT "queueId", count(*)::int AS tickets, sum(jsonb_array_length(players))::int AS queued, min(since) AS oldest
  FROM tickets WHERE status = 'waiting' AND ($1::text IS NULL OR "queueId" = $1) GROUP BY 1`;

const PLAYING = `
  SELECT "queueId",
    count(*) FILTER (WHERE session IS NOT NULL)::int AS matches,
    coalesce(sum(seated.players) FILTER (WHERE session IS NOT NULL), 0)::int AS "inMatch",
    coalesce(sum(seated.players) FILTER (WHERE status = 'pending'), 0)::int AS "inReadyCheck"
  FROM matches, LATERAL (SELECT count(*) AS players FROM seats WHERE "matchId" = matches.id AND "leftAt" IS NULL) seated
  WHERE deadline IS NOT NULL AND ($1::text IS NULL OR "queueId" = $1) GROUP BY 1`;

export interface LiveCounts {
  /** Waiting tickets, and the players on them. */
  tickets: number;
  queued: number;
  inReadyCheck: number;
  /** Matches being played, and the players in them. */
  matches: number;
  inMatch: number;
  longestWaitSeconds: number | null;
}

export const NOBODY: LiveCounts = {
  tickets: 0,
  queued: 0,
  inReadyCheck: 0,
  matches: 0,
  inMatch: 0,
  longestWaitSeconds: null,
};

export async function countOnline(sql: Sql): Promise<{ online: number; bots: number }> {
  return (await sql.query<{ online: number; bots: number }>(ONLINE)).rows[0]!;
}

/** By queue id. A queue with nobody in it is left out. */
export async function countLive(sql: Sql, now: Date, onlyQueueId?: string): Promise<Map<string, LiveCounts>> {
  type Row = Partial<LiveCounts> & { queueId: string };
  const waiting = await sql.query<Row & { oldest: Date }>(WAITING, [onlyQueueId]);
  const playing = await sql.query<Row>(PLAYING, [onlyQueueId]);
  const counts = new Map<string, LiveCounts>();
  for (const { queueId, oldest, ...row } of waiting.rows) {
    counts.set(queueId, {
      ...NOBODY,
      ...row,
      longestWaitSeconds: Math.max(0, now.getTime() - oldest.getTime()) / 1000,
    });
  }
  for (const { queueId, ...row } of playing.rows) counts.set(queueId, { ...(counts.get(queueId) ?? NOBODY), ...row });
  return counts;
}
