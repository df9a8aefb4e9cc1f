import { isDeepStrictEqual } from "node:util";
import type { LastResult } from "@/client/protocol";
import { layoutOf } from "@/server/core/matching/layout";
import { type Rating, rateMatch } from "@/server/core/ratings/rate";
import { sameRanks } from "@/server/core/results";
import { ratingOf, setRating } from "../players/ratings";
import type { MatchRow, PlayerRow, SeatRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { refreshTicketOf } from "../tickets/ticket-steps";
import { tellOfResult } from "./result-notices";

/** Records a result and moves ratings. On a finished match it replaces the result, and corrects them. */
export function finishMatch(work: Workset, match: MatchRow, ranks: number[], resultSource: string): void {
  const type = match.status === "finished" ? "match.corrected" : "match.finished";
  work.matches.update(match, { ranks, resultSource, endReason: null });
  moveRatings(work, match, ranks);
  closeLobby(work, match, "finished");
  work.emit({ type, match });
}

function moveRatings(work: Workset, match: MatchRow, ranks: number[]): void {
  const config = work.config(match).rating;
  const ratingBefore = ({ playerId, rating }: SeatRow): Rating => {
    const recorded = work.ratingChanges.get(match.id, playerId)?.before;
    const current = ratingOf(work, playerId, match.queueId);
    return recorded ?? (work.findPlayer(playerId) ? current : { ...current, rating });
  };
  const teams = match.teamNames.map((_, team) => work.seats.of(match.id).filter((seat) => seat.team === team));
  const befores = teams.map((seats) => seats.map(ratingBefore));
  undoRatings(work, match);
  if (!match.rated || config.system === "none") return;

  const fullSizes = layoutOf(work.config(match)).teams.map(({ size }) => size);
  const afters = rateMatch(config, befores, ranks, { fullSizes, atMs: match.createdAt.getTime() }).flat();
  for (const [index, before] of befores.flat().entries()) {
    const { playerId } = teams.flat()[index] as SeatRow;
    const after = afters[index] as Rating;
    work.ratingChanges.insert({ matchId: match.id, playerId, before, after });
    shiftRating(work, playerId, match.queueId, before, after);
  }
}

export function undoRatings(work: Workset, match: MatchRow): void {
  for (const change of work.ratingChanges.of(match.id)) {
    shiftRating(work, change.playerId, match.queueId, change.after, change.before);
    work.ratingChanges.delete(change);
  }
}

/** Moves a rating from one value to another. If later matches have moved it since, it moves by the difference. */
function shiftRating(work: Workset, playerId: string, queueId: string, from: Rating, to: Rating): void {
  const player = work.findPlayer(playerId);
  if (!player) return;
  const current = ratingOf(work, playerId, queueId);
  const rating = current.rating + to.rating - from.rating;
  const games = Math.max(0, current.games + to.games - from.games);
  setRating(work, playerId, queueId, isDeepStrictEqual(current, from) ? to : { ...current, rating, games });
  refreshTicketOf(work, player);
}

function hasMovedOn({ matchId, ticketId, lastResult }: PlayerRow, match: MatchRow): boolean {
  return (matchId ?? ticketId ?? lastResult?.matchId ?? match.id) !== match.id;
}

/** Ends a match that was played, or changes how it ended. Frees its players, and tells each of them the outcome. */
export function closeLobby(work: Workset, match: MatchRow, status: LastResult["status"]): void {
  const hadEnded = match.endedAt !== null;
  work.matches.update(match, { status, deadline: null, endedAt: match.endedAt ?? work.now });
  for (const seat of work.seats.of(match.id)) {
    const { playerId, team, reportedRanks } = seat;
    const reported = reportedRanks.length > 0;
    const reportLost = reported && status === "finished" && !sameRanks(reportedRanks, match.ranks);
    if (reportLost !== seat.reportLost) work.seats.update(seat, { reportLost });

    const player = work.findPlayer(playerId);
    if (!player) continue;
    const change = work.ratingChanges.get(match.id, playerId);
    const rating = change ? { before: change.before.rating, after: change.after.rating } : null;
    const labels = { rated: match.rated, private: match.private };
    const lastResult = { matchId: match.id, queue: match.queueId, status, team, ranks: match.ranks, rating, ...labels };
    const movedOn = hasMovedOn(player, match);
    if (!movedOn) work.players.update(player, { matchId: null, lastResult });
    if (hadEnded) tellOfResult(work, player, "changed", lastResult);
    else if (movedOn && (reported || status !== "cancelled")) tellOfResult(work, player, "decided", lastResult);
  }
}
