import { initialRating, type Rating } from "@/server/core/ratings/rate";
import type { Workset } from "../store/workset";

export function ratingOf(work: Workset, playerId: string, queueId: string): Rating {
  const row = work.ratings.get(playerId, queueId);
  if (!row) return initialRating(work.config({ queueId }).rating);
  return { rating: row.rating, deviation: row.deviation, volatility: row.volatility, games: row.games };
}

export function setRating(work: Workset, playerId: string, queueId: string, rating: Rating): void {
  const row = work.ratings.get(playerId, queueId);
  if (row) work.ratings.update(row, rating);
  else work.ratings.insert({ playerId, queueId, ...rating });
}
