import type { ChannelEvents, MetaFilter } from "@/client/channel-protocol";
import type { Resource } from "@/server/core/channels/permissions";
import type { Timetoken } from "@/server/core/channels/timetoken";
import type { Turns } from "@/server/platform/turns";

/** An event for clients. However many get it, it is encoded once. */
export interface Packet {
  readonly event: keyof ChannelEvents | "state";
  readonly payload: object;
  /** The payload as JSON, cached by the first outlet that sends it. */
  json?: string;
}

export function packet<Event extends keyof ChannelEvents>(
  event: Event,
  payload: Parameters<ChannelEvents[Event]>[0],
): Packet {
  return { event, payload, json: undefined };
}

/** Writes to one client, whatever its transport. */
export interface Outlet {
  send(packet: Packet): void;
  /** Resolves when the client has taken nearly all that it was sent, or has gone. */
  drained(): Promise<void>;
  /** Ends the connection in a way that makes the client reconnect. */
  drop(): void;
}

/** One connection. */
export interface Subscriber {
  readonly playerId: string;
  readonly outlet: Outlet;
  /** By target. Null until the first, since most connections never subscribe. */
  subscriptions: Map<string, Subscription> | null;
  turns: Turns | null;
  closed: boolean;
}

/** Live messages, set aside while a stream catches up. */
export interface Backlog {
  /** Messages up to this one are read from the database. */
  through: Timetoken;
  held: { subscription: Subscription; packet: Packet }[];
  heldBytes: number;
}

/** What one `channel:subscribe` started. Its messages come once each and in order, whichever of its names they match. */
export interface Stream {
  /** As the client gave it. */
  readonly cursor: Timetoken | null;
  /** Only later messages are sent. */
  readonly after: Timetoken;
  readonly subscriptions: Subscription[];
  backlog: Backlog | null;
  /** The last message or presence event sent, so that one which matches two of its names is sent once. */
  lastGiven: object | null;
}

export interface Subscription extends Resource {
  readonly subscriber: Subscriber;
  readonly stream: Stream;
  presence: boolean;
  filter: MetaFilter | null;
  /** When the right to it has to be checked again. */
  untilMs: number;
  /** Those whom its player has blocked, as of the last check of the right. */
  blocked: ReadonlySet<string> | null;
  ended: boolean;
}
