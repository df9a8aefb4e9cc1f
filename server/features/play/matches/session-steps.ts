import type { MatchRow, Session } from "../store/rows";
import type { Workset } from "../store/workset";
import { endTicket } from "../tickets/ticket-steps";

/** Far longer than allocation and its retries take. It only ensures that no failure can leave players stuck. */
export const ALLOCATION_DEADLINE_SECONDS = 60;

/** Everyone accepted. Until the match has its session, its tickets can still return to the queue. */
export function confirmMatch(work: Workset, match: MatchRow): void {
  const deadline = work.after(ALLOCATION_DEADLINE_SECONDS);
  work.matches.update(match, { status: "confirmed", confirmedAt: work.now, deadline, excused: false });
  work.emit({ type: "match.confirmed", match });
  if (work.config(match).session.provider === "local") {
    attachSession(work, match, { id: match.id, provider: "local", connection: null });
  }
}

export const awaitsSession = (match: MatchRow): boolean => match.status === "confirmed" && match.session === null;

export const isBeingPlayed = (match: MatchRow): boolean =>
  (match.status === "confirmed" || match.status === "active") && match.session !== null;

/** Tells the players where to go. From here on they are `in_match`. */
export function attachSession(work: Workset, match: MatchRow, session: Session): void {
  work.matches.update(match, { session, deadline: work.after(work.config(match).maxMatchSeconds) });
  for (const player of work.playersIn(match)) {
    const ticket = work.tickets.get(player.ticketId);
    if (ticket) endTicket(work, ticket, "matched");
  }
  work.emit({ type: "match.ready", match });
}
