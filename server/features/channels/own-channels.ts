import { OWN_CHANNELS } from "@/server/features/play/store/moves";

export type OwnKind = keyof typeof OWN_CHANNELS;

export interface Owner {
  kind: OwnKind;
  id: string;
}

const PREFIXES = Object.entries(OWN_CHANNELS) as [OwnKind, string][];

/** The party or match that a channel belongs to; null for any other channel. */
export function ownerOf(channel: string): Owner | null {
  const found = PREFIXES.find(([, prefix]) => channel.startsWith(prefix));
  return found ? { kind: found[0], id: channel.slice(found[1].length) } : null;
}

/** Whoever is in a pre-lobby must not learn who else is, or they could dodge an opponent. */
export const hidesPlayers = (channel: string): boolean => channel.startsWith(OWN_CHANNELS.readyCheck);

/** Whether a reader is kept from what a player says. Not in a pre-lobby, where trying blocks would tell who is there. */
export const withholds = (
  blocked: ReadonlySet<string> | null | undefined,
  channel: string,
  speakerId: string | null,
): boolean => speakerId !== null && blocked?.has(speakerId) === true && !hidesPlayers(channel);

/** In SQL, the channel of the match `m`. */
const MATCH_CHANNEL = `(CASE WHEN m."confirmedAt" IS NULL THEN '${OWN_CHANNELS.readyCheck}' ELSE '${OWN_CHANNELS.match}' END || m.id)`;

/**
 * In SQL, every membership of a party's or match's channel, to be narrowed by "ownerId".
 *
 * A member's name is the one that the party or match shows. A pre-lobby has none: its tag would give a namesake away.
 *
 * These are read off the players' own rows. So they follow the match without a write, and nobody can be in two.
 */
export const OWN_MEMBERSHIPS = `(
  SELECT '${OWN_CHANNELS.party}' || party.id AS channel, party.id AS "ownerId", p.id AS "playerId", party."createdAt",
    member ->> 'name' AS name
    FROM parties party, jsonb_array_elements(party.members) member
    JOIN players p ON p.id = member ->> 'id'
    WHERE p."partyId" = party.id
  UNION ALL
  SELECT ${MATCH_CHANNEL}, m.id, p.id, coalesce(m."confirmedAt", m."createdAt"),
    CASE WHEN m."confirmedAt" IS NULL THEN p.name ELSE s.name END
    FROM matches m JOIN seats s ON s."matchId" = m.id JOIN players p ON p.id = s."playerId"
    WHERE p."matchId" = m.id)`;

/** In SQL, the same for the player `p`, to be joined laterally. */
export const OWN_MEMBERSHIPS_OF_PLAYER = `(
  SELECT '${OWN_CHANNELS.party}' || id AS channel, "createdAt" FROM parties WHERE id = p."partyId"
  UNION ALL
  SELECT ${MATCH_CHANNEL}, coalesce(m."confirmedAt", m."createdAt") FROM matches m WHERE id = p."matchId")`;

/** In SQL, the names under which the party and the confirmed match of the player `p` show them, to be joined laterally. */
export const OWN_NAMES_OF_PLAYER = `(
  SELECT '${OWN_CHANNELS.party}' || id AS channel, member ->> 'name' AS name FROM parties, jsonb_array_elements(members) member
    WHERE id = p."partyId" AND member ->> 'id' = p.id
  UNION ALL
  SELECT '${OWN_CHANNELS.match}' || "matchId", name FROM seats WHERE "matchId" = p."matchId" AND "playerId" = p.id)`;

/** In SQL, the channel of every party and of every match that has not ended. */
export const OPEN_OWN_CHANNELS = `(
  SELECT '${OWN_CHANNELS.party}' || id AS channel, id AS "ownerId", "createdAt" FROM parties
  UNION ALL
  SELECT ${MATCH_CHANNEL}, id, coalesce(m."confirmedAt", m."createdAt") FROM matches m WHERE deadline IS NOT NULL)`;
