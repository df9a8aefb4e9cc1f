import type { MatchStatus } from "@/client/protocol";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { invalid } from "@/server/core/refusal";
import type { Sql } from "@/server/platform/database";

export interface PlayedMatch {
  id: string;
  queue: string;
  status: MatchStatus;
  /** Whether a result moves ratings. */
  rated: boolean;
  private: boolean;
  playedAt: string;
  region: string | null;
  teams: { name: string; players: { id: string; name: string; bot: boolean }[] }[];
  /** The index of the player's own team. */
  team: number;
  /** Empty without a result. */
  ranks: number[];
  rating: { before: number; after: number } | null;
}

interface Row extends Omit<PlayedMatch, "playedAt" | "teams"> {
  playedAt: Date;
  teamNames: string[];
  seats: { id: string; name: string; bot: boolean; team: number }[];
}

function parseCursor(cursor: string): [Date, string] {
  const [, atMs, id] = /^(\d{1,14})_([\w-]+)$/.exec(cursor) ?? [];
  if (!atMs || !id) throw invalid([{ path: ["cursor"], message: "must be the nextCursor of the page before" }]);
  return [new Date(Number(atMs)), id];
}

/** Newest first. Only a match with a session was played: any other would give away a failed ready check's opponents. */
export async function matchHistory(
  sql: Sql,
  playerId: string,
  { queue, cursor, limit }: PageRequest & { queue?: string },
): Promise<Page<PlayedMatch>> {
  const [beforeAt, beforeId] = cursor ? parseCursor(cursor) : ["infinity", ""];
  const { rows } = await sql.query<Row>(
    `SELECT m.id, m."queueId" AS queue, m.status, m.rated, m.private, own."createdAt" AS "playedAt", m.region,
       m."teamNames", own.team, m.ranks,
       (SELECT json_build_object('before', c.before -> 'rating', 'after', c.after -> 'rating')
        FROM rating_changes c WHERE c."matchId" = m.id AND c."playerId" = $1) AS rating,
       (SELECT json_agg(json_build_object('id', s."playerId", 'name', s.name, 'bot', s.bot, 'team', s.team) ORDER BY s.name)
        FROM seats s WHERE s."matchId" = m.id) AS seats
     FROM seats own JOIN matches m ON m.id = own."matchId"
     WHERE own."playerId" = $1 AND m.session IS NOT NULL AND ($2::text IS NULL OR m."queueId" = $2)
       AND (own."createdAt", own."matchId") < ($3, $4)
     ORDER BY own."createdAt" DESC, own."matchId" DESC LIMIT $5`,
    [playerId, queue ?? null, beforeAt, beforeId, limit + 1],
  );
  return pageFrom(rows.map(playedMatch), limit, ({ playedAt, id }) => `${Date.parse(playedAt)}_${id}`);
}

function playedMatch({ playedAt, teamNames, seats, ...match }: Row): PlayedMatch {
  const teams = teamNames.map((name, team) => ({
    name,
    players: seats.filter((seat) => seat.team === team).map(({ id, name, bot }) => ({ id, name, bot })),
  }));
  return { ...match, playedAt: playedAt.toISOString(), teams };
}
