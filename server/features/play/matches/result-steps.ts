import { isDeepStrictEqual } from "node:util";
import type { LastResult } from "@/client/protocol";
import { layoutOf } from "@/server/core/matching/layout";
import { type Rating, rateMatch } from "@/server/core/ratings/rate";
import { invalid, Refusal } from "@/server/core/refusal";
import { judgeReports, sameRanks } from "@/server/core/results";
import { ratingOf, setRating } from "../players/ratings";
import type { MatchRow, PlayerRow, SeatRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { refreshTicketOf } from "../tickets/ticket-steps";
import { seatOf } from "./ready-check-steps";
import { isBeingPlayed } from "./session-steps";

export function checkRanks(match: MatchRow, ranks: readonly number[]): void {
  const teams = match.teamNames.length;
  if (ranks.length !== teams) {
    throw invalid([{ path: ["ranks"], message: `must have one rank for each of the ${teams} teams; 1 is best` }]);
  }
}

const takesNoResult = (match: MatchRow): Refusal =>
  new Refusal(
    "conflict",
    match.status === "finished"
      ? `The match already has another result: ranks [${match.ranks.join(", ")}].`
      : `The match takes no result: it is ${match.status}${match.session ? "" : " and has no session"}.`,
  );

const hasResult = (match: MatchRow, ranks: number[]): boolean =>
  match.status === "finished" && sameRanks(match.ranks, ranks);

/** A game server's word is final, and also settles a dispute. */
export function reportAsServer(work: Workset, match: MatchRow, ranks: number[]): void {
  checkRanks(match, ranks);
  if (hasResult(match, ranks)) return;
  if (!isBeingPlayed(match) && match.status !== "disputed") throw takesNoResult(match);
  finishMatch(work, match, ranks, "server");
}

export function reportAsPlayer(work: Workset, match: MatchRow, playerId: string, ranks: number[]): void {
  const seat = seatOf(work, match, playerId);
  if (work.config(match).results === "server") {
    throw new Refusal("forbidden", "In this queue only the game server reports results.");
  }
  checkRanks(match, ranks);
  if (seat.reportedRanks.length > 0) {
    if (sameRanks(seat.reportedRanks, ranks)) return;
    throw new Refusal("conflict", `A first report is final, and it was [${seat.reportedRanks.join(", ")}].`);
  }
  if (hasResult(match, ranks)) return;
  if (!isBeingPlayed(match)) throw takesNoResult(match);

  work.seats.update(seat, { reportedRanks: ranks });
  const reports = work.seats
    .of(match.id)
    .flatMap(({ team, reportedRanks }) => (reportedRanks.length > 0 ? [{ team, ranks: reportedRanks }] : []));
  const verdict = judgeReports(match.teamNames.length, reports);
  if (verdict === "agreed") finishMatch(work, match, ranks, "players");
  if (verdict === "disputed") {
    closeLobby(work, match, "disputed");
    work.emit({ type: "match.disputed", match });
  }
}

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
  if (config.system === "none") return;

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

/** Ends a match that was played, frees its players, and shows the outcome to those who have not moved on. */
export function closeLobby(work: Workset, match: MatchRow, status: LastResult["status"]): void {
  work.matches.update(match, { status, deadline: null, endedAt: match.endedAt ?? work.now });
  for (const { playerId, team } of work.seats.of(match.id)) {
    const player = work.findPlayer(playerId);
    if (!player || hasMovedOn(player, match)) continue;
    const change = work.ratingChanges.get(match.id, playerId);
    const rating = change ? { before: change.before.rating, after: change.after.rating } : null;
    const lastResult = { matchId: match.id, queue: match.queueId, status, team, ranks: match.ranks, rating };
    work.players.update(player, { matchId: null, lastResult });
  }
}
