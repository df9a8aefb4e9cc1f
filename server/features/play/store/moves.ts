import type { MatchRow, PartyRow } from "./rows";
import type { Workset } from "./workset";

/** The first part of the name of each channel that the server makes itself; the rest is the party's or match's id. */
export const OWN_CHANNELS = { party: "party.", readyCheck: "prelobby.", match: "match." } as const;

export const partyChannel = (party: Pick<PartyRow, "id">): string => OWN_CHANNELS.party + party.id;

export const matchChannel = (match: Pick<MatchRow, "id" | "confirmedAt">): string =>
  (match.confirmedAt ? OWN_CHANNELS.match : OWN_CHANNELS.readyCheck) + match.id;

export interface Move {
  playerId: string;
  channel: string;
  action: "join" | "leave";
}

/** The party and match channels that each locked player belongs in. */
export function channelsOf(work: Workset): Map<string, string[]> {
  const channels = new Map<string, string[]>();
  for (const { id, partyId, matchId } of work.players.all()) {
    const match = work.matches.get(matchId);
    channels.set(id, [...(partyId ? [partyChannel({ id: partyId })] : []), ...(match ? [matchChannel(match)] : [])]);
  }
  return channels;
}

/** For each player, leaves come before joins. */
export function movesSince(before: Map<string, string[]>, work: Workset): Move[] {
  const after = channelsOf(work);
  const moves: Move[] = [];
  for (const playerId of work.touched) {
    const [was, is] = [before.get(playerId) ?? [], after.get(playerId) ?? []];
    for (const channel of was) if (!is.includes(channel)) moves.push({ playerId, channel, action: "leave" });
    for (const channel of is) if (!was.includes(channel)) moves.push({ playerId, channel, action: "join" });
  }
  return moves;
}
