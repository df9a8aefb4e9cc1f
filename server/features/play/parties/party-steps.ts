import { withDistinctNames } from "@/server/core/distinct-names";
import { notice } from "../players/notices";
import type { PartyMember, PartyRow, PlayerRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { endTicket } from "../tickets/ticket-steps";
import { restartLeadersGrace, trackLead } from "./lead-steps";

/** Any change of members ends the tickets of everyone it concerns. */
function endTickets(work: Workset, members: readonly { id: string }[]): void {
  for (const { id } of members) {
    const ticket = work.tickets.get(work.player(id).ticketId);
    if (ticket) endTicket(work, ticket, "party_changed", notice("party_changed", work.now));
  }
}

function setMembers(work: Workset, party: PartyRow, members: PartyMember[]): void {
  const named = members.map((member) => ({ ...member, name: work.player(member.id).name }));
  work.parties.update(party, { members: withDistinctNames(named, ({ id }) => id) });
}

export function addMember(work: Workset, party: PartyRow, player: PlayerRow): void {
  const members = [...party.members, { id: player.id, name: player.name }];
  endTickets(work, members);
  setMembers(work, party, members);
  work.players.update(player, { partyId: party.id });
  work.emit({ type: "party.changed", party });
  trackLead(work, party, player.id);
}

export function findParty(work: Workset, code: string): PartyRow | undefined {
  return [...work.parties.all()].find((party) => party.code === code);
}

/** When the leader goes, whoever has been in the party longest leads. The last to go ends it. */
export function leaveParty(work: Workset, player: PlayerRow): void {
  const party = work.parties.get(player.partyId);
  if (!party) return;
  endTickets(work, party.members);
  work.players.update(player, { partyId: null });
  const members = party.members.filter(({ id }) => id !== player.id);
  const [eldest] = members;
  if (eldest) setMembers(work, party, members);
  else work.parties.delete(party);
  if (eldest && party.leaderId === player.id) {
    restartLeadersGrace(work, work.parties.update(party, { leaderId: eldest.id }));
  }
  work.emit({ type: eldest ? "party.changed" : "party.ended", party });
}

export function updateMember(work: Workset, player: PlayerRow, patch: Partial<PartyMember>): void {
  const party = work.parties.get(player.partyId);
  if (!party) return;
  const members = party.members.map((member) => (member.id === player.id ? { ...member, ...patch } : member));
  setMembers(work, party, members);
}
