import { z } from "zod";
import type { ErrorBody } from "./errors";
import { LIMITS } from "./limits";
import { type Attributes, idSchema, type Json, recordOf } from "./values";

export type JsonObject = { [key: string]: Json };

const NAME_CHARACTERS = "letters, digits or characters from _ . : @ | -";
const anyName = z.string().max(LIMITS.channelNameLength);

/** The name of a channel or of a group. */
export const channelSchema = anyName.regex(/^[A-Za-z0-9_.:@|-]+$/, `must be made of ${NAME_CHARACTERS}`);

/** A channel's name, or `a.*` for every channel whose name starts with `a.`. */
export const channelOrWildcardSchema = anyName.regex(
  /^([A-Za-z0-9_.:@|-]+|[A-Za-z0-9_:@|-]+\.\*)$/,
  `must be made of ${NAME_CHARACTERS}, or be a wildcard with one dot, such as clan.*`,
);

/** 17 digits: tenths of a microsecond since 1970. Compare two as strings; they are too large for a number. */
export const timetokenSchema = z.string().regex(/^\d{1,17}$/, 'must be a timetoken: a string of 17 digits, or "0"');

// Both hand on the very value that they were given, so a key such as `__proto__` survives.
const jsonSchema = z.unknown().refine((value) => value !== undefined, "is required; any JSON will do");
export const jsonObjectSchema = z
  .unknown()
  .refine((value) => typeof value === "object" && value !== null && !Array.isArray(value), "must be an object")
  .meta({ type: "object" }) as z.ZodType<JsonObject, JsonObject>;

const text = z.string().max(LIMITS.attributeTextLength);
const plain = z.union([text, z.number(), z.boolean(), z.null()]);
const ordered = z.union([text, z.number()]);
const operators = z.strictObject({
  eq: plain.optional(),
  ne: plain.optional(),
  gt: ordered.optional(),
  gte: ordered.optional(),
  lt: ordered.optional(),
  lte: ordered.optional(),
  in: z.array(plain).max(LIMITS.attributeListItems).optional(),
  contains: plain.optional(),
  exists: z.boolean().optional(),
});

/** Every key must hold for a message's `meta`: `{ language: "en", level: { gte: 10 } }`. */
export const metaFilterSchema = recordOf(
  z.union([plain, operators], {
    error: "must be a plain value, or an object of eq, ne, gt, gte, lt, lte, in, contains or exists",
  }),
  LIMITS.filtersPerTicket,
);
export type MetaFilter = z.infer<typeof metaFilterSchema>;

const targets = z.object({
  channels: z.array(channelOrWildcardSchema).max(LIMITS.subscriptionsPerConnection).optional(),
  groups: z.array(channelSchema).max(LIMITS.subscriptionsPerConnection).optional(),
  /** Players whose `profile` events to get. */
  profiles: z.array(idSchema).max(LIMITS.subscriptionsPerConnection).optional(),
});

const aChannel = z.object({ channel: channelSchema });
const aMessage = aChannel.extend({
  message: jsonSchema,
  meta: jsonObjectSchema.nullish(),
  type: z
    .string()
    .regex(/^[A-Za-z0-9_-]{3,50}$/, "must be 3 to 50 letters, digits, - or _")
    .nullish(),
});
const limit = z.int().min(1).max(LIMITS.pageSize).default(50);
const aPage = aChannel.extend({ cursor: idSchema.nullish(), limit });

/** The argument of each channel command. */
export const channelCommandSchemas = {
  /**
   * All or nothing: one name without the right to read it refuses the call. Naming a channel itself, and not by a
   * wildcard or group, also makes the player present in it. Naming something again replaces its options.
   *
   * One call is one stream: its messages come once each, in the order of their timetokens, across all its names.
   * To resume, keep one cursor for each call: the answer's `timetoken` at first, then that of each `message` or
   * `signal` whose `subscription` is one of the call's names. After a reconnect, repeat the call with that `cursor`.
   * A message that matches two calls comes once for each. Subscriptions end with their connection.
   */
  "channel:subscribe": targets.extend({
    /** Also get `presence` events. They are not replayed: ask `channel:here` after each subscribe. */
    presence: z.boolean().optional(),
    /** After the answer, every stored message later than this comes first. "0" is the start of history. */
    cursor: timetokenSchema.nullish(),
    filter: metaFilterSchema.nullish(),
  }),
  "channel:unsubscribe": targets,
  "channel:publish": aMessage.extend({
    store: z.boolean().optional(),
    /** 0 keeps it for ever. */
    ttlHours: z.number().min(0).max(876_000).optional(),
    /** Makes a retry safe: one publisher's repeated id in a channel is stored and delivered once. */
    id: z.string().min(1).max(LIMITS.channelNameLength).optional(),
  }),
  /** At most 64 bytes of JSON, never stored. The sender gets it too, if subscribed. */
  "channel:signal": aMessage,
  /** Reaches the server's own handlers only. */
  "channel:fire": aMessage,
  /** Replaces the player's state in a channel in which they are present; null clears it. It ends when they leave. */
  "channel:state": aChannel.extend({ state: jsonSchema }),
  /**
   * The latest messages, or with `before` those just before it, or with `after` those just after it. A page is always
   * oldest first. Its `nextCursor`, given as `cursor` beside the same arguments, goes on in the same direction.
   */
  "channel:history": aChannel.extend({
    before: timetokenSchema.optional(),
    after: timetokenSchema.optional(),
    cursor: timetokenSchema.nullish(),
    limit,
  }),
  "channel:here": aPage,
  "channel:members": aPage,
  /** Makes the player a member, which takes the `join` permission. */
  "channel:join": aChannel.extend({ custom: jsonObjectSchema.optional() }),
  /** Ends the player's own membership. A party or match is left with its own command. */
  "channel:leave": aChannel,
};

export type ChannelCommandName = keyof typeof channelCommandSchemas;
export type ChannelCommandInput<Name extends ChannelCommandName> = z.input<(typeof channelCommandSchemas)[Name]>;

export interface StoredMessage {
  channel: string;
  timetoken: string;
  /** The player's id. Null from the server, and in a pre-lobby, where nobody may learn who the others are. */
  publisher: string | null;
  /** Set by the server: the player's name when they published. Show this. Null whenever `publisher` is. */
  publisherName: string | null;
  /** Sent by a game's backend, staff or a decision. */
  fromServer: boolean;
  message: Json;
  meta: JsonObject | null;
  type: string | null;
}

export interface ChannelMessage extends StoredMessage {
  /** The name in `channel:subscribe` that it came through: the channel, a wildcard or a group. */
  subscription: string;
}

export interface Occupant {
  playerId: string;
  name: string;
  state: Json;
}

export interface Membership {
  channel: string;
  playerId: string;
  name: string;
  custom: JsonObject;
  createdAt: string;
}

interface Listed<Item> {
  items: Item[];
  nextCursor: string | null;
}

interface Answers {
  /** Where the stream starts: the given cursor, or else now. */
  "channel:subscribe": { timetoken: string };
  "channel:publish": { timetoken: string };
  "channel:signal": { timetoken: string };
  "channel:history": Listed<StoredMessage>;
  /** In a pre-lobby, this and `channel:members` list only the player who asks. */
  "channel:here": Listed<Occupant> & { occupancy: number };
  "channel:members": Listed<Membership>;
}
export type ChannelCommandAnswer<Name extends ChannelCommandName> = Name extends keyof Answers ? Answers[Name] : object;

export interface PresenceEvent {
  channel: string;
  subscription: string;
  /** `timeout`: the connection broke without a goodbye. In a crowded channel, `interval` replaces the first three. */
  action: "join" | "leave" | "timeout" | "state-change" | "interval";
  /** Null with `interval`, and in a pre-lobby. A player with two tabs joins with the first and leaves with the last. */
  playerId: string | null;
  name: string | null;
  occupancy: number;
  state: Json;
  /** With `interval`: the ids since the last one, or else `refresh`, which says to ask `channel:here`. */
  joined?: string[];
  left?: string[];
  timedOut?: string[];
  refresh?: true;
}

/** Goes to the player concerned, subscribed or not, and to the channel's subscribers, except in a pre-lobby. */
export interface MembershipEvent {
  channel: string;
  action: "added" | "updated" | "removed";
  playerId: string;
  custom?: JsonObject;
}

export interface ProfileEvent {
  playerId: string;
  action: "updated" | "deleted";
  name?: string;
  attributes?: Attributes;
}

export type SubscriptionKind = "channel" | "group" | "profile";

export interface ChannelEvents {
  message(message: ChannelMessage): void;
  signal(signal: ChannelMessage): void;
  presence(event: PresenceEvent): void;
  membership(event: MembershipEvent): void;
  /** A channel's name or custom data changed, or it was deleted. */
  channel(event: { channel: string; action: "updated" | "deleted" }): void;
  profile(event: ProfileEvent): void;
  /** A moderator deleted a message: take it off the screen. */
  "message:deleted"(event: { channel: string; timetoken: string }): void;
  /** Some messages after the cursor have expired. The rest still come, and the subscription goes on. */
  "history:gap"(event: { subscription: string; cursor: string }): void;
  /** The server has ended a subscription, because the right to it has gone. Do not resume it. */
  "access:lost"(event: { subscription: string; kind: SubscriptionKind; error: ErrorBody }): void;
}
