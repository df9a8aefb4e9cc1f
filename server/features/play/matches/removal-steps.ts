import { notice } from "../players/notices";
import { forgive, latestCooldown } from "../punishments/punishment-steps";
import type { MatchRow, PlayerRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { endTicket, requeueTicket } from "../tickets/ticket-steps";
import { vacateSeat } from "./leaving-steps";
import { seatOf, settleReadyCheck } from "./ready-check-steps";
import { closeLobby, undoRatings } from "./result-steps";

export type CancelReason = "staff" | "player_removed" | "allocation_failed" | "expired" | "voided";

/** Ends a match without a result, and punishes nobody. Before it has a session, its tickets return to the queue. */
export function cancelMatch(work: Workset, match: MatchRow, endReason: CancelReason): void {
  work.matches.update(match, { endReason, ranks: [], resultSource: null });
  if (match.session) {
    undoRatings(work, match);
    closeLobby(work, match, "cancelled");
  } else {
    work.matches.update(match, { status: "cancelled", deadline: null, endedAt: work.now });
    for (const player of work.playersIn(match)) {
      const ticket = work.tickets.get(player.ticketId);
      if (ticket?.status === "proposed") requeueTicket(work, ticket, notice("match_cancelled", work.now));
      if (ticket) continue;
      const why = notice("match_cancelled", work.now, "The match was cancelled, and your party left the queue.");
      work.players.update(player, { matchId: null, notice: why });
    }
  }
  if (endReason === "allocation_failed") forgiveLeavers(work, match);
  work.emit({ type: "match.cancelled", match });
}

/** Whoever tired of waiting for a session that never came was right to. */
function forgiveLeavers(work: Workset, match: MatchRow): void {
  for (const seat of work.seats.of(match.id).filter(({ leftHow }) => leftHow === "quit")) {
    work.seats.update(seat, { leftHow: "left" });
    const cooldown = latestCooldown(work, seat.playerId);
    if (cooldown?.matchId === match.id) forgive(work, cooldown);
  }
}

/** Takes a player out of whatever queue, ready check or match they are in. Nobody is punished. */
export function withdrawPlayer(work: Workset, player: PlayerRow): void {
  const ticket = work.tickets.get(player.ticketId);
  if (ticket) endTicket(work, ticket, "removed", notice("removed", work.now));
  const match = work.matches.get(player.matchId);
  if (!match) return;
  vacateSeat(work, match, player, "removed");
  work.players.update(player, { notice: notice("removed", work.now, "You were removed from the match.") });
  if (match.status === "rejected") {
    const seat = seatOf(work, match, player.id);
    work.seats.update(seat, { answer: seat.answer ?? "silent" });
    settleReadyCheck(work, match);
  } else if (!match.session) {
    cancelMatch(work, match, "player_removed");
  }
}
