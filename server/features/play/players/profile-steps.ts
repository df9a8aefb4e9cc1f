import { isDeepStrictEqual } from "node:util";
import { LIMITS } from "@/client/limits";
import type { Attributes, AttributeValue } from "@/client/values";
import type { Rating } from "@/server/core/ratings/rate";
import { invalid, Refusal } from "@/server/core/refusal";
import { updateMember } from "../parties/party-steps";
import type { PlayerRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { refreshTicketOf } from "../tickets/ticket-steps";
import { ratingOf, setRating } from "./ratings";

export interface ProfilePatch {
  name?: string;
  kind?: PlayerRow["kind"];
  /** Merged into the profile's; null removes one. */
  attributes?: Record<string, AttributeValue | null>;
  ratings?: Record<string, Partial<Rating>>;
}

export function mergeAttributes(current: Attributes, patch: ProfilePatch["attributes"] = {}): Attributes {
  if (patch.rating !== undefined) {
    throw invalid([{ path: ["attributes", "rating"], message: "is kept per queue; set it under ratings" }]);
  }
  const entries = Object.entries({ ...current, ...patch }).filter(([, value]) => value !== null);
  const merged = Object.fromEntries(entries) as Attributes;
  const { attributesPerPlayer: count, attributeBytesPerPlayer: bytes } = LIMITS;
  if (entries.length > count || Buffer.byteLength(JSON.stringify(merged)) > bytes) {
    throw new Refusal("too_large", `attributes: a profile holds at most ${count} attributes, in ${bytes} bytes.`);
  }
  return merged;
}

/** The part of a profile that the audit log keeps. */
export function profileSummary(work: Workset, { id, name, attributes }: PlayerRow): object {
  const ratings = Object.fromEntries(work.ratings.of(id).map(({ queueId, rating }) => [queueId, rating]));
  return { name, attributes, ratings };
}

/** Merges a patch into a profile, creating the player if new. It reaches their ticket and their party. */
export function saveProfile(work: Workset, id: string, patch: ProfilePatch): PlayerRow {
  const existing = work.findPlayer(id);
  const attributes = mergeAttributes(existing?.attributes ?? {}, patch.attributes);
  const ratings = Object.entries(patch.ratings ?? {}).flatMap(([queueId, given]) => {
    if (!work.queues.find(queueId)) throw invalid([{ path: ["ratings", queueId], message: "must be a queue's id" }]);
    const current = ratingOf(work, id, queueId);
    const rating = { ...current, ...given };
    // A deviation that is given is today's, so the time away must not be added to it again.
    if (rating.deviation !== current.deviation) rating.playedAtMs = work.now.getTime();
    return work.ratings.get(id, queueId) && isDeepStrictEqual(rating, current) ? [] : [{ queueId, rating }];
  });
  const fields = { name: patch.name ?? existing?.name ?? id, kind: patch.kind ?? existing?.kind ?? "game", attributes };
  if (existing && ratings.length === 0 && isDeepStrictEqual({ ...existing, ...fields }, existing)) return existing;

  const player = existing
    ? work.players.update(existing, fields)
    : work.players.insert({ ...blank(work), id, ...fields });
  for (const { queueId, rating } of ratings) setRating(work, id, queueId, rating);
  refreshTicketOf(work, player);
  if (patch.name) updateMember(work, player, { name: player.name });
  work.emit({ type: existing ? "player.updated" : "player.created", player });
  return player;
}

function blank(work: Workset): Omit<PlayerRow, "id" | "name" | "kind" | "attributes"> {
  return {
    blockedIds: [],
    version: 1,
    ticketId: null,
    matchId: null,
    partyId: null,
    nodeIds: [],
    notice: null,
    lastResult: null,
    backendAttributes: null,
    resultNotices: null,
    // A token of an erased player must not work for a new one of the same id.
    tokensValidFrom: work.now,
    createdAt: work.now,
  };
}
