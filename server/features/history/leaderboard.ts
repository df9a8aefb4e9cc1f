import { LIMITS } from "@/client/limits";
import type { Page, PageRequest } from "@/server/core/page";
import { isProvisional, ratingAt } from "@/server/core/ratings/rate";
import { invalid } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { ratingFrom } from "@/server/features/play/players/ratings";
import type { RatingRow } from "@/server/features/play/store/rows";

export interface Standing {
  /** Equal ratings share a rank. */
  rank: number;
  playerId: string;
  name: string;
  bot: boolean;
  rating: number;
  games: number;
  provisional: boolean;
}

export interface LeaderboardRequest extends PageRequest {
  queue: string;
  bots: boolean;
  /** Whose own standing to add. */
  playerId: string | null;
}

/** The places that can be paged through. A player's own rank is given however low it is. */
const DEPTH = 5 * LIMITS.pageSize;

const FIELDS = `r."playerId", p.name, p.kind = 'bot' AS bot, r.rating, r.deviation, r.volatility, r.games, r."playedAt"`;
const ELIGIBLE = `r."queueId" = $1 AND r.games > 0
  AND NOT EXISTS (SELECT FROM punishments WHERE kind = 'ban' AND "playerId" = r."playerId"
                  AND "endedAt" IS NULL AND (until IS NULL OR until > $3))`;
const RANKED = `ratings r JOIN players p ON p.id = r."playerId" WHERE ${ELIGIBLE} AND ($2 OR p.kind <> 'bot')`;
/** The same rows without names. Bots are few, so a count that leaves them out is quicker than one that joins every player. */
const COUNTED = `ratings r WHERE ${ELIGIBLE}
  AND NOT EXISTS (SELECT FROM players WHERE id = r."playerId" AND kind = 'bot' AND NOT $2)`;

type Row = Omit<RatingRow, "queueId"> & Omit<Standing, "provisional">;

/** The players who have finished a rated match in the queue and are not banned, best first. */
export async function leaderboard(
  { database: { pool }, catalog, clock }: Pick<Foundation, "database" | "catalog" | "clock">,
  { queue, bots, playerId, cursor, limit }: LeaderboardRequest,
): Promise<Page<Standing> & { own: Standing | null }> {
  const { config } = catalog.get(queue);
  if (cursor && !(/^\d+$/.test(cursor) && Number(cursor) < DEPTH)) {
    throw invalid([{ path: ["cursor"], message: "must be the nextCursor of the page before" }]);
  }
  const start = Number(cursor ?? 0);
  const end = Math.min(start + limit, DEPTH);
  const now = clock.now();
  const [top, own] = await Promise.all([
    pool.query<Row>(
      `SELECT *, rank() OVER (ORDER BY rating DESC)::int AS rank
       FROM (SELECT ${FIELDS} FROM ${RANKED} ORDER BY r.rating DESC, r."playerId" LIMIT $4) best
       ORDER BY rating DESC, "playerId" OFFSET $5`,
      [queue, bots, now, end + 1, start],
    ),
    pool.query<Row>(
      `SELECT *, (SELECT count(*)::int + 1 FROM ${COUNTED} AND r.rating > own.rating) AS rank
       FROM (SELECT ${FIELDS} FROM ${RANKED} AND r."playerId" = $4) own`,
      [queue, bots, now, playerId],
    ),
  ]);
  const standing = (row: Row): Standing => {
    const { rank, playerId, name, bot, rating, games } = row;
    const provisional = isProvisional(config.rating, ratingAt(config.rating, ratingFrom(row), now.getTime()));
    return { rank, playerId, name, bot, rating, games, provisional };
  };
  return {
    items: top.rows.slice(0, end - start).map(standing),
    nextCursor: top.rows.length > end - start && end < DEPTH ? String(end) : null,
    own: own.rows.map(standing)[0] ?? null,
  };
}
