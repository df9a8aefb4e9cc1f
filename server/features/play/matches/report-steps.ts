import { invalid, Refusal } from "@/server/core/refusal";
import { judgeReports, sameRanks, type Verdict, type Witness } from "@/server/core/results";
import { activePunishment } from "../punishments/punishment-steps";
import type { MatchRow, SeatRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { seatOf } from "./ready-check-steps";
import { closeLobby, finishMatch } from "./result-steps";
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

const wasRemoved = ({ leftHow }: SeatRow): boolean => leftHow === "removed" || leftHow === "abandoned";

/** Whoever was removed or is banned has no say, also in what they reported earlier. */
export const hasSay = (work: Workset, seat: SeatRow): boolean =>
  !wasRemoved(seat) && !activePunishment(work, seat.playerId, "ban");

/**
 * Keeps a player's report, also one that comes after the match has ended. If that ending was another, the refusal is
 * returned and not thrown, so that the report is committed first.
 */
export function reportAsPlayer(work: Workset, match: MatchRow, playerId: string, ranks: number[]): Refusal | null {
  const seat = seatOf(work, match, playerId);
  if (work.config(match).results === "server") {
    throw new Refusal("forbidden", "In this queue only the game server reports results.");
  }
  checkRanks(match, ranks);
  if (!match.session) throw takesNoResult(match);
  if (!hasSay(work, seat)) {
    const why = wasRemoved(seat) ? "You were removed from this match" : "You are banned";
    throw new Refusal("forbidden", `${why}, so you cannot report its result.`);
  }
  if (seat.reportedRanks.length === 0) keepReport(work, match, seat, ranks);
  else if (!sameRanks(seat.reportedRanks, ranks)) {
    throw new Refusal("conflict", `A first report is final, and it was [${seat.reportedRanks.join(", ")}].`);
  }
  return seat.reportLate && match.status !== "disputed" && !hasResult(match, ranks) ? takesNoResult(match) : null;
}

function keepReport(work: Workset, match: MatchRow, seat: SeatRow, ranks: number[]): void {
  // The times must show which came first, also when one batch holds both the leaving and the report.
  const reportedAt = seat.leftAt && seat.leftAt >= work.now ? new Date(seat.leftAt.getTime() + 1) : work.now;
  const reportLost = match.status === "finished" && !hasResult(match, ranks);
  work.seats.update(seat, { reportedRanks: ranks, reportedAt, reportLate: !isBeingPlayed(match), reportLost });
  settleReports(work, match);
}

/** What the reports of a match that is being played come to so far. */
export function verdictOf(work: Workset, match: MatchRow): Verdict | null {
  const { results, punishLeavers } = work.config(match);
  const seats = work.seats.of(match.id);
  if (results === "server" || !isBeingPlayed(match)) return null;
  if (seats.every(({ reportedRanks }) => reportedRanks.length === 0)) return null;
  const witness = ({ team, leftAt, leftHow, reportedRanks, reportedAt }: SeatRow): Witness => ({
    team,
    present: leftAt === null,
    ranks: reportedRanks,
    afterLeaving: leftAt !== null && reportedAt !== null && reportedAt > leftAt,
    // Otherwise a leaver could wait for the others to give up and go, and then claim the win.
    needsBacking: punishLeavers && leftHow === "quit",
  });
  const witnesses = seats.filter((seat) => hasSay(work, seat)).map(witness);
  return judgeReports({ results, teamCount: match.teamNames.length }, witnesses);
}

/** After a report or a departure: ends the match if that decided it, or brings its deadline forward. */
export function settleReports(work: Workset, match: MatchRow): void {
  const verdict = verdictOf(work, match);
  if (!verdict || verdict.due === "expiry") return;
  const deadline = work.after(verdict.due === "now" ? 0 : work.config(match).reportGraceSeconds);
  if (deadline <= work.now) enactVerdict(work, match, verdict);
  else if (match.deadline && deadline < match.deadline) work.matches.update(match, { deadline });
}

export function enactVerdict(work: Workset, match: MatchRow, { ranks }: Verdict): void {
  if (ranks) return finishMatch(work, match, ranks, "players");
  closeLobby(work, match, "disputed");
  work.emit({ type: "match.disputed", match });
}
