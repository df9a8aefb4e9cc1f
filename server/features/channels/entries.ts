import type { JsonObject, MembershipEvent, PresenceEvent, StoredMessage } from "@/client/channel-protocol";
import type { Json } from "@/client/values";
import type { Timetoken } from "@/server/core/channels/timetoken";
import { hidesPlayers } from "./own-channels";

/** The publisher of what no player sent. */
export const SERVER = "";

/** A message as it is stored. `message` and `meta` are serialised JSON. */
export interface MessageFields {
  channel: string;
  publisher: string;
  publisherName: string | null;
  type: string | null;
  message: string;
  meta: string | null;
}

export type MessageRow = MessageFields & { timetoken: Timetoken };

export type MessageEntry = MessageRow & { kind: "message" | "signal" };

/** Something other than a message that subscribers or nodes must hear of. */
export type JournalEvent =
  | { kind: "presence"; event: Omit<PresenceEvent, "subscription">; crowded: boolean }
  | { kind: "membership"; event: MembershipEvent }
  | { kind: "channel"; event: { channel: string; action: "updated" | "deleted" } }
  | { kind: "message:deleted"; event: { channel: string; timetoken: string } }
  | { kind: "group"; group: string; added: string[]; removed: string[] }
  | { kind: "revoked"; grantees: string[] };

/** One item of the journal, which has a single order across all channels and nodes. */
export type Entry = MessageEntry | (JournalEvent & { timetoken: Timetoken });

/** What one commit added to the journal. `after` is the `through` of the commit before it. */
export interface Segment {
  after: Timetoken;
  through: Timetoken;
  entries: Entry[];
}

export const isMessage = (entry: { kind: string }): entry is MessageEntry =>
  entry.kind === "message" || entry.kind === "signal";

export function presentMessage(row: MessageRow, { toPlayer }: { toPlayer: boolean }): StoredMessage {
  const fromServer = row.publisher === SERVER;
  const nameless = fromServer || (toPlayer && hidesPlayers(row.channel));
  return {
    channel: row.channel,
    timetoken: row.timetoken,
    publisher: nameless ? null : row.publisher,
    publisherName: nameless ? null : row.publisherName,
    fromServer,
    message: JSON.parse(row.message) as Json,
    meta: row.meta === null ? null : (JSON.parse(row.meta) as JsonObject),
    type: row.type,
  };
}
