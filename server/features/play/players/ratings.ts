import { initialRating, isProvisional, type Rating, ratingAt } from "@/server/core/ratings/rate";
import type { RatingRow } from "../store/rows";
import type { Workset } from "../store/workset";

export type ShownRating = Omit<Rating, "playedAtMs"> & { provisional: boolean };

/** An unknown time is left out, so that the value equals a rating change that was stored without one. */
export function ratingFrom(row: Omit<RatingRow, "playerId" | "queueId">): Rating {
  const { rating, deviation, volatility, games, playedAt } = row;
  return { rating, deviation, volatility, games, ...(playedAt && { playedAtMs: playedAt.getTime() }) };
}

/** As stored: time away is added only when a match is rated, so that undoing the match restores the same value. */
export function ratingOf(work: Workset, playerId: string, queueId: string): Rating {
  const row = work.ratings.get(playerId, queueId);
  return row ? ratingFrom(row) : initialRating(work.config({ queueId }).rating);
}

/** As it stands now, with the time away. */
export function shownRating(work: Workset, playerId: string, queueId: string): ShownRating {
  const config = work.config({ queueId }).rating;
  const current = ratingAt(config, ratingOf(work, playerId, queueId), work.now.getTime());
  const { rating, deviation, volatility, games } = current;
  return { rating, deviation, volatility, games, provisional: isProvisional(config, current) };
}

export function setRating(work: Workset, playerId: string, queueId: string, { playedAtMs, ...rating }: Rating): void {
  const fields = { ...rating, playedAt: playedAtMs === undefined ? null : new Date(playedAtMs) };
  const row = work.ratings.get(playerId, queueId);
  if (row) work.ratings.update(row, fields);
  else work.ratings.insert({ playerId, queueId, ...fields });
}
