import { LIMITS } from "@/client/limits";
import { notFound } from "@/server/core/refusal";
import type { Sql } from "@/server/platform/database";

/** What hints at unfair play. All but `allTime` is counted over the player's latest matches. */
export interface Signs {
  matches: number;
  /** Matches that they were first to leave, before any report, or that the game server says they abandoned. */
  left: number;
  /** Their reports of another result than the one that stands. */
  lostReports: number;
  /** Whom they played against most. `share` runs from 0 to 1. */
  topOpponent: { id: string; name: string; matches: number; share: number } | null;
  allTime: { left: number; lostReports: number };
}

const WALKED_OUT = `"leftHow" IN ('quit', 'abandoned')`;

const SIGNS = `
  WITH recent AS (
    SELECT own.* FROM seats own JOIN matches m ON m.id = own."matchId"
    WHERE own."playerId" = $1 AND m.session IS NOT NULL ORDER BY own."createdAt" DESC, own."matchId" DESC LIMIT $2
  ), opponent AS (
    SELECT other."playerId" AS id, (array_agg(other.name ORDER BY other."createdAt" DESC))[1] AS name,
      count(*) AS matches, count(*)::float8 / (SELECT count(*) FROM recent) AS share
    FROM recent JOIN seats other ON other."matchId" = recent."matchId" AND other.team <> recent.team
    GROUP BY other."playerId" ORDER BY count(*) DESC, other."playerId" LIMIT 1
  )
  SELECT
    (SELECT count(*)::int FROM recent) AS matches,
    (SELECT count(*)::int FROM recent WHERE ${WALKED_OUT}) AS "left",
    (SELECT count(*)::int FROM recent WHERE "reportLost") AS "lostReports",
    (SELECT to_json(opponent) FROM opponent) AS "topOpponent",
    json_build_object(
      'left', (SELECT count(*) FROM seats WHERE "playerId" = $1 AND ${WALKED_OUT}),
      'lostReports', (SELECT count(*) FROM seats WHERE "playerId" = $1 AND "reportLost")) AS "allTime"
  FROM players WHERE id = $1`;

export async function signsOf(sql: Sql, playerId: string): Promise<Signs> {
  const { rows } = await sql.query<Signs>(SIGNS, [playerId, LIMITS.recentMatchesForSigns]);
  if (!rows[0]) throw notFound("player", playerId);
  return rows[0];
}
