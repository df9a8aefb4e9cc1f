import { LIMITS } from "@/client/limits";
import type { PoolPlayer, PoolTicket } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";
import { everyStage, needsOf } from "@/server/core/rules";
import type { PastWait } from "@/server/core/wait-estimate";
import type { TicketPlayer, TicketRow } from "@/server/features/play/store/rows";
import { attributesOn } from "@/server/features/play/tickets/authors";
import type { Queue } from "@/server/features/queues/catalog";
import type { Sql } from "@/server/platform/database";

export type PoolRow = Pick<
  TicketRow,
  "id" | "revision" | "players" | "filters" | "madeBy" | "hint" | "estimatedWaitSeconds" | "density"
> & {
  sinceMs: number;
  /** Who met whom, oldest first: as opponents, or in a ready check that failed. Only under a `noRematch` rule. */
  played?: [playerId: string, otherId: string, atMs: number, failed: boolean][] | null;
};

export type ArrivalRow = Pick<PoolRow, "id" | "sinceMs" | "players" | "filters" | "madeBy">;

const isRecord = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

const isPlayer = (player: TicketPlayer | null): boolean =>
  typeof player?.id === "string" &&
  Number.isFinite(player.rating) &&
  Array.isArray(player.blocked) &&
  isRecord(player.profile) &&
  isRecord(player.chosen) &&
  isRecord(player.latencies);

/** The database does not hold JSON columns to a shape, and one misshapen ticket would fail every pass of its queue. */
export function isReadable({ players, filters }: ArrivalRow): boolean {
  const hasPlayers = Array.isArray(players) && players.length > 0 && players.every(isPlayer);
  return hasPlayers && isRecord(filters) && Object.values(filters).every((filter) => filter !== null);
}

/** A ticket as the matcher sees it under one configuration. */
export function poolTicket(config: QueueConfig, row: ArrivalRow & Pick<PoolRow, "played">): PoolTicket {
  const poolPlayer = (player: TicketPlayer): PoolPlayer => {
    const { id, rating, latencies, blocked } = player;
    const metAtMs = (inFailedCheck: boolean): Record<string, number> | undefined => {
      const met = row.played?.filter(([playerId, , , failed]) => playerId === id && failed === inFailedCheck);
      return met && Object.fromEntries(met.map(([, otherId, atMs]) => [otherId, atMs]));
    };
    return {
      id,
      rating,
      attributes: attributesOn(config, row, player),
      latencies,
      blocked: blocked.length > 0 ? blocked : undefined,
      playedAtMs: metAtMs(false),
      failedCheckAtMs: metAtMs(true),
    };
  };
  return { id: row.id, sinceMs: row.sinceMs, players: row.players.map(poolPlayer), filters: row.filters };
}

/** How far back the queue's rules look at past opponents. */
export function rematchSeconds(config: QueueConfig): number {
  return Math.max(0, ...everyStage(config.rules).map((rule) => needsOf(rule).historySeconds ?? 0));
}

/** A failed ready check counts between whoever failed it and everyone else in it. Until all have answered, it is now. */
const PLAYED = `
  CASE WHEN $3::timestamptz IS NOT NULL AND jsonb_typeof(t.players) = 'array' THEN (
    SELECT json_agg(json_build_array(own."playerId", other."playerId", ended.ms, m.session IS NULL) ORDER BY ended.ms)
    FROM jsonb_array_elements(t.players) AS player
    JOIN LATERAL (SELECT * FROM seats WHERE "playerId" = player ->> 'id' AND "createdAt" > $3
                  ORDER BY "createdAt" DESC LIMIT $4) own ON true
    JOIN matches m ON m.id = own."matchId"
    JOIN seats other ON other."matchId" = m.id AND CASE WHEN m.session IS NOT NULL THEN other.team <> own.team
      ELSE other."playerId" <> own."playerId" AND (own.answer <> 'accept' OR other.answer <> 'accept') END,
    LATERAL (SELECT extract(epoch FROM coalesce(m."endedAt", m."confirmedAt", $5)) * 1000 AS ms) ended)
  END`;

/**
 * The tickets that a queue's matcher may use, or those of them with the given ids. They come as JSON text, so that
 * parsing them is the worker's job and not the event loop's.
 */
export async function readPool(sql: Sql, queue: Queue, now: Date, ids: string[] | null): Promise<string> {
  const seconds = rematchSeconds(queue.config);
  const { maxMatchSeconds, readyCheck } = queue.config;
  const longestSeconds = maxMatchSeconds + (readyCheck ? readyCheck.seconds : 0);
  const playedSince = seconds > 0 ? new Date(now.getTime() - (seconds + longestSeconds) * 1000) : null;
  const { rows } = await sql.query<{ pool: string }>(
    `SELECT coalesce(json_agg(pool), '[]')::text AS pool FROM (
       SELECT id, revision, players, filters, "madeBy", hint, "estimatedWaitSeconds", density,
         extract(epoch FROM since) * 1000 AS "sinceMs", ${PLAYED} AS played
       FROM tickets t
       WHERE "queueId" = $1 AND status = 'waiting' AND "graceEndsAt" IS NULL AND ($2::text[] IS NULL OR id = ANY($2))
     ) pool`,
    [queue.id, ids, playedSince, LIMITS.recentMatchesForRematch, now],
  );
  return rows[0]?.pool ?? "[]";
}

/**
 * For patience: the queue's latest tickets, waiting or not, as JSON text. With `after`, only those that joined later.
 * A queue without patience reads nothing.
 */
export async function readArrivals(sql: Sql, queue: Queue, after: Date | null): Promise<string> {
  if (!queue.config.patience) return "[]";
  const { rows } = await sql.query<{ arrivals: string }>(
    `SELECT coalesce(json_agg(latest), '[]')::text AS arrivals FROM (
       SELECT id, players, filters, "madeBy", extract(epoch FROM since) * 1000 AS "sinceMs"
       FROM tickets WHERE "queueId" = $1 AND since > $2 ORDER BY since DESC LIMIT $3
     ) latest`,
    [queue.id, after ?? new Date(0), LIMITS.recentArrivals],
  );
  return rows[0]?.arrivals ?? "[]";
}

const RECENT_WAITS = { minutes: 30, matches: 100 };

/** The waits of the tickets in the queue's latest matches, newest first. */
export async function readRecentWaits(sql: Sql, queueId: string, now: Date): Promise<PastWait[]> {
  const { rows } = await sql.query<PastWait>(
    `SELECT avg(rating) AS rating, max("waitSeconds") AS "waitSeconds",
       (SELECT filters FROM tickets WHERE id = "ticketId") AS filters
     FROM seats WHERE "matchId" = ANY(ARRAY(
       SELECT id FROM matches WHERE "queueId" = $1 AND "createdAt" > $2 ORDER BY "createdAt" DESC LIMIT $3))
     GROUP BY "matchId", "ticketId" ORDER BY "matchId" DESC`,
    [queueId, new Date(now.getTime() - RECENT_WAITS.minutes * 60_000), RECENT_WAITS.matches],
  );
  // A ticket can be removed before its match is.
  return rows.filter(({ filters }) => filters !== null);
}
