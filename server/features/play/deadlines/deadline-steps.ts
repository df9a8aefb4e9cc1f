import { closeReadyCheck } from "../matches/ready-check-steps";
import { cancelMatch } from "../matches/removal-steps";
import { enactVerdict, verdictOf } from "../matches/report-steps";
import { ALLOCATION_DEADLINE_SECONDS } from "../matches/session-steps";
import { notice } from "../players/notices";
import { forgive, latestCooldown, OFFENCES } from "../punishments/punishment-steps";
import type { MatchRow, TicketRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { endTicket } from "../tickets/ticket-steps";

/** After an outage, how long a game has at least to report a result that it could not deliver. */
export const REPORT_AFTER_OUTAGE_SECONDS = 60;

export function enforceMatchDeadline(work: Workset, match: MatchRow): void {
  if (!match.deadline || match.deadline > work.now) return;
  if (!match.confirmedAt) return closeReadyCheck(work, match);
  const verdict = verdictOf(work, match);
  if (verdict) enactVerdict(work, match, verdict);
  else cancelMatch(work, match, match.session ? "expired" : "allocation_failed");
}

export function enforceTicketDeadlines(work: Workset, ticket: TicketRow): void {
  if (ticket.status !== "waiting") return;
  const { status, config } = work.queues.get(ticket.queueId);
  if (status === "archived") {
    endTicket(work, ticket, "removed", notice("removed", work.now, "The queue was closed."));
  } else if (ticket.graceEndsAt && ticket.graceEndsAt <= work.now) {
    endTicket(work, ticket, "disconnected", notice("disconnected", work.now));
  } else if (ticket.since <= work.after(-config.maxWaitSeconds)) {
    endTicket(work, ticket, "ticket_expired", notice("ticket_expired", work.now));
  }
}

/** The server failed this match's players: they get their time again, and neither silence nor leaving will be punished. */
export function excuseMatch(work: Workset, match: MatchRow): void {
  if (!match.deadline) return;
  const { readyCheck, maxMatchSeconds } = work.config(match);
  const afterConfirming = match.session
    ? Math.min(maxMatchSeconds, REPORT_AFTER_OUTAGE_SECONDS)
    : ALLOCATION_DEADLINE_SECONDS;
  const deadline = work.after(match.confirmedAt ? afterConfirming : readyCheck ? readyCheck.seconds : 0);
  if (deadline > match.deadline) work.matches.update(match, { deadline });
  if (!match.excused) work.matches.update(match, { excused: true });
}

/** The server failed this player over the last seconds: their match is excused, also one that they missed or left meanwhile. */
export function excusePlayer(work: Workset, playerId: string, forSeconds: number): void {
  const match = work.matches.get(work.findPlayer(playerId)?.matchId ?? null);
  if (match) excuseMatch(work, match);
  const cooldown = latestCooldown(work, playerId);
  if (!cooldown || cooldown.forgiven || cooldown.createdAt <= work.after(-forSeconds)) return;
  if (cooldown.reason === OFFENCES.silent || cooldown.reason === OFFENCES.leave) forgive(work, cooldown);
}

export function renewGrace(work: Workset, ticket: TicketRow): void {
  if (!ticket.graceEndsAt) return;
  work.tickets.update(ticket, { graceEndsAt: work.after(work.config(ticket).disconnectGraceSeconds) });
}
