import { DEFAULT_GRACE_SECONDS } from "@/server/core/queue-config";
import { activePunishment } from "../punishments/punishment-steps";
import type { PartyRow } from "../store/rows";
import type { Workset } from "../store/workset";

const isOnline = (work: Workset, id: string): boolean => work.player(id).nodeIds.length > 0;

/** Gives a leader who is offline their whole grace time: that of their ticket's queue, if they have one. */
export function restartLeadersGrace(work: Workset, party: PartyRow): void {
  const ticket = work.tickets.get(work.player(party.leaderId).ticketId);
  const seconds = ticket ? work.config(ticket).disconnectGraceSeconds : DEFAULT_GRACE_SECONDS;
  const leadPassesAt = isOnline(work, party.leaderId) ? null : work.after(seconds);
  if (leadPassesAt || party.leadPassesAt) work.parties.update(party, { leadPassesAt });
}

/** A member has joined, connected or disconnected. */
export function trackLead(work: Workset, party: PartyRow, memberId: string): void {
  if (memberId === party.leaderId) restartLeadersGrace(work, party);
  else passLeadIfDue(work, party);
}

/**
 * After the grace time, whoever has been in the party longest and can play takes over. If nobody can, the party is left
 * with a leader who is offline and no deadline, and the next member to come takes over at once.
 */
export function passLeadIfDue(work: Workset, party: PartyRow): void {
  if (isOnline(work, party.leaderId) || (party.leadPassesAt && party.leadPassesAt > work.now)) return;
  if (party.leadPassesAt) work.parties.update(party, { leadPassesAt: null });
  const next = party.members.find(({ id }) => isOnline(work, id) && !activePunishment(work, id, "ban"));
  if (!next) return;
  work.parties.update(party, { leaderId: next.id });
  work.emit({ type: "party.changed", party });
}
