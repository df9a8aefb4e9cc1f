import type { MatchState } from "@/client/protocol";
import { notice } from "../players/notices";
import { comingCooldown, OFFENCES, startCooldown } from "../punishments/punishment-steps";
import type { MatchRow, PlayerRow, SeatRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { endTicket } from "../tickets/ticket-steps";
import { seatOf } from "./ready-check-steps";
import { settleReports } from "./report-steps";

/** The player goes back to idle. Their seat stays, so a result still moves their rating. */
export function vacateSeat(work: Workset, match: MatchRow, player: PlayerRow, leftHow: SeatRow["leftHow"]): void {
  const ticket = work.tickets.get(player.ticketId);
  if (ticket) endTicket(work, ticket, "left");
  work.seats.update(seatOf(work, match, player.id), { leftAt: work.now, leftHow });
  work.players.update(player, { matchId: null });
  settleReports(work, match);
}

/** Whether leaving now would be the first thing to go wrong in this match. */
const wouldQuit = (work: Workset, match: MatchRow): boolean =>
  !match.excused && work.seats.of(match.id).every(({ leftAt, reportedRanks }) => !leftAt && reportedRanks.length === 0);

/** A player leaves a confirmed match of their own will. */
export function leaveLobby(work: Workset, match: MatchRow, player: PlayerRow): void {
  const quits = wouldQuit(work, match);
  vacateSeat(work, match, player, quits ? "quit" : "left");
  if (quits && work.config(match).punishLeavers) startCooldown(work, player.id, match, OFFENCES.leave);
}

/** What `leaveLobby` would do to the player. */
export function costOfLeaving(work: Workset, match: MatchRow, playerId: string): MatchState["leaving"] {
  const punished = work.config(match).punishLeavers && wouldQuit(work, match);
  return { cooldownSeconds: punished ? comingCooldown(work, playerId, match).seconds : 0, resultCounts: match.rated };
}

/** A player who has reported has nothing more to do in their match. */
export const hasReported = (work: Workset, player: PlayerRow): boolean =>
  (work.seats.get(player.matchId, player.id)?.reportedRanks.length ?? 0) > 0;

/** Queueing again takes a player who has reported out of their match. */
export function leaveIfReported(work: Workset, player: PlayerRow): void {
  if (hasReported(work, player)) leaveLobby(work, work.match(player.matchId ?? ""), player);
}

/**
 * The game server says that a player who is out of the match by now walked out or never came. It may name several, so
 * only a player who quit the match before them, or an outage, is an excuse.
 */
export function recordAbandonment(work: Workset, match: MatchRow, player: PlayerRow): void {
  const seat = seatOf(work, match, player.id);
  if (seat.leftHow === "abandoned") return;
  const anotherQuit = work.seats.of(match.id).some((other) => other !== seat && other.leftHow === "quit");
  if (anotherQuit || match.excused) return;
  const hasPaid = seat.leftHow === "quit" && work.config(match).punishLeavers;
  work.seats.update(seat, { leftAt: seat.leftAt ?? work.now, leftHow: "abandoned" });
  settleReports(work, match);
  if (hasPaid) return;
  startCooldown(work, player.id, match, OFFENCES.abandon);
  const ticket = work.tickets.get(player.ticketId);
  if (ticket?.status === "waiting") endTicket(work, ticket, "removed", notice("removed", work.now));
}
