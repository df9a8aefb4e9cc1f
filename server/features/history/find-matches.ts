import type { MatchStatus } from "@/client/protocol";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import type { Foundation } from "@/server/features/play/foundation";
import { type MatchView, matchView, type WholeMatch } from "@/server/features/play/matches/match-view";
import { addTimes, Conditions, timeCursor, type TimeRange } from "@/server/platform/sql-conditions";

export interface MatchFilters extends TimeRange {
  queue?: string;
  status?: MatchStatus;
  playerId?: string;
}

/** Newest first. */
export async function listMatches(
  { database }: Pick<Foundation, "database">,
  request: MatchFilters & PageRequest,
): Promise<Page<MatchView>> {
  const { queue, status, playerId, limit } = request;
  const where = new Conditions()
    .add(queue, (id) => `m."queueId" = ${id}`)
    .add(status, (value) => `m.status = ${value}`)
    .add(playerId, (id) => `own."playerId" = ${id}`);
  // A seat is as old as its match, and its index has one player's in order.
  const source = playerId ? `seats own JOIN matches m ON m.id = own."matchId"` : "matches m";
  const at = playerId ? `own."createdAt"` : `m."createdAt"`;
  addTimes(where, { at, id: "m.id" }, request);
  const { rows } = await database.pool.query<WholeMatch>(
    `SELECT page.*,
       (SELECT coalesce(json_agg(s), '[]') FROM seats s WHERE "matchId" = page.id) AS seats,
       (SELECT coalesce(json_agg(c), '[]') FROM rating_changes c WHERE "matchId" = page.id) AS "ratingChanges"
     FROM (SELECT m.* FROM ${source} WHERE ${where} ORDER BY ${at} DESC, m.id DESC LIMIT ${limit + 1}) page
     ORDER BY "createdAt" DESC, id DESC`,
    where.values,
  );
  return pageFrom(rows.map(matchView), limit, timeCursor);
}
