import { LIMITS } from "@/client/limits";
import type { Page, PageRequest } from "@/server/core/page";
import { isProvisional, type Rating } from "@/server/core/ratings/rate";
import { invalid } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";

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

const FIELDS = `r."playerId", p.name, p.kind = 'bot' AS bot, r.rating, r.deviation, r.volatility, r.games`;
const RANKED = `ratings r JOIN players p ON p.id = r."playerId"
  WHERE r."queueId" = $1 AND r.games > 0 AND ($2 OR p.kind <> 'bot')`;

type Row = Rating & Omit<Standing, "provisional">;

/** The players who have finished a rated match in the queue, best first. */
export async function leaderboard(
  { database: { pool }, catalog }: Pick<Foundation, "database" | "catalog">,
  { queue, bots, playerId, cursor, limit }: LeaderboardRequest,
): Promise<Page<Standing> & { own: Standing | null }> {
  const { config } = catalog.get(queue);
  if (cursor && !(/^\d+$/.test(cursor) && Number(cursor) < DEPTH)) {
    throw invalid([{ path: ["cursor"], message: "must be the nextCursor of the page before" }]);
  }
  const start = Number(cursor ?? 0);
  const end = Math.min(start + limit, DEPTH);
  const [top, own] = await Promise.all([
    pool.query<Row>(
      `SELECT *, rank() OVER (ORDER BY rating DESC)::int AS rank
       FROM (SELECT ${FIELDS} FROM ${RANKED} ORDER BY r.rating DESC, r."playerId" LIMIT $3) best
       ORDER BY rating DESC, "playerId" OFFSET $4`,
      [queue, bots, end + 1, start],
    ),
    pool.query<Row>(
      `SELECT *, (SELECT count(*)::int + 1 FROM ${RANKED} AND r.rating > own.rating) AS rank
       FROM (SELECT ${FIELDS} FROM ${RANKED} AND r."playerId" = $3) own`,
      [queue, bots, playerId],
    ),
  ]);
  const standing = (row: Row): Standing => {
    const { rank, playerId, name, bot, rating, games } = row;
    return { rank, playerId, name, bot, rating, games, provisional: isProvisional(config.rating, row) };
  };
  return {
    items: top.rows.slice(0, end - start).map(standing),
    nextCursor: top.rows.length > end - start && end < DEPTH ? String(end) : null,
    own: own.rows.map(standing)[0] ?? null,
  };
}
