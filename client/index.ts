export { type ClientOptions, connect, MatchwrightClient } from "./client";
export { LIMITS } from "./limits";
export { MatchwrightError } from "./matchwright-error";

export type {
  ChannelMessage,
  JsonObject,
  Membership,
  MembershipEvent,
  MetaFilter,
  Occupant,
  PresenceEvent,
  ProfileEvent,
  StoredMessage,
} from "./channel-protocol";
export type { Channels } from "./channels";
export type { ErrorBody, ErrorCode } from "./errors";
export type { ClientEvents, ConnectionState } from "./link";
export type { Party } from "./party";
export type {
  LastResult,
  MatchState,
  MatchStatus,
  Notice,
  PartyState,
  PlayerState,
  PlayerStatus,
  SessionState,
  TeamState,
  TicketState,
} from "./protocol";
export type { Subscription, SubscriptionOptions } from "./subscriptions";
export type { Attributes, AttributeValue, Filters, Json, Latencies } from "./values";
