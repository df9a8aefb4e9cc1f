import { z } from "zod";
import type { ErrorBody } from "./errors";
import { LIMITS } from "./limits";
import { attributesSchema, filtersSchema, idSchema, type Json, latenciesSchema, ranksSchema } from "./values";

export const MATCH_STATUSES = [
  "pending",
  "rejected",
  "timeout",
  "confirmed",
  "active",
  "disputed",
  "finished",
  "cancelled",
] as const;
export type MatchStatus = (typeof MATCH_STATUSES)[number];

export const PLAYER_STATUSES = ["idle", "queued", "ready_check", "in_match"] as const;
export type PlayerStatus = (typeof PLAYER_STATUSES)[number];

export interface TicketState {
  id: string;
  queue: string;
  since: string;
  /** The typical whole wait in this queue lately; null when there are no recent matches to go by. */
  estimatedWaitSeconds: number | null;
  /** One plain sentence, true at the state's `now`. */
  waitingOn: string;
  /** The parts of `waitingOn`, for a page that counts down: "<reason>; <next.change> in 8 s". */
  hint: { reason: string; next: { change: string; at: string } | null };
}

export interface TeamState {
  name: string;
  players: { id: string; name: string; rating: number; bot: boolean; role: string | null; left: boolean }[];
}

export interface SessionState {
  id: string;
  provider: string;
  /** Where to go, as the allocator gave it. */
  connection: Json;
  /** Proves to the game server that this player belongs in this match. */
  joinToken: string;
}

export interface MatchState {
  id: string;
  queue: string;
  status: MatchStatus;
  /** The end of the ready check; later, the time at which the reports so far stand, or the match expires. */
  deadline: string | null;
  /** The whole length of the ready check. */
  readyCheckSeconds: number;
  accepted: number;
  size: number;
  answer: "accept" | "decline" | null;
  region: string | null;
  channel: string;
  /** Withheld until the match is confirmed, so that nobody can dodge an opponent. */
  teams?: TeamState[];
  /** The index of this player's team in `teams`. */
  team?: number;
  session?: SessionState;
  /** Who may report the result. */
  results: "server" | "players";
  /** Whether most of the players decide the result. Otherwise all reports must agree. */
  majority: boolean;
  /** Whether a result moves ratings. */
  rated: boolean;
  /** Whether its players chose each other, by a private code. */
  private: boolean;
  /** The ranks that this player reported, and those that others have reported so far. */
  report?: number[];
  othersReport?: number[];
  /** The report that becomes the result at this time, unless further reports change that. */
  reportStands?: { ranks: number[]; at: string };
  /** Whether every other player has left. Present once the match is confirmed. */
  alone?: boolean;
  /** What `match:leave` would cost now. Present once the match is confirmed. */
  leaving?: {
    /** 0 for no cooldown. */
    cooldownSeconds: number;
    /** Whether a result would still move this player's rating. */
    resultCounts: boolean;
  };
}

export interface PartyState {
  id: string;
  code: string;
  leader: string;
  members: { id: string; name: string }[];
  maxSize: number;
  channel: string;
}

/** Why the player's last ticket or ready check ended, or why they are back in the queue. */
export interface Notice {
  kind:
    | "requeued"
    | "missed_ready_check"
    | "ticket_expired"
    | "disconnected"
    | "party_changed"
    | "party_not_ready"
    | "removed"
    | "match_cancelled";
  message: string;
  at: string;
}

/** How the player's last match ended. Gone once they queue again. */
export interface LastResult {
  matchId: string;
  queue: string;
  status: "finished" | "disputed" | "cancelled";
  team: number;
  /** Empty without a result. */
  ranks: number[];
  rating: { before: number; after: number } | null;
  /** As on the match. Absent from a result that release 0.1.0 stored. */
  rated?: boolean;
  private?: boolean;
}

/** How a match stands now, after news that the player may have missed. */
export interface ResultNotice extends LastResult {
  /** `changed`: its outcome was replaced, voided or settled. `decided`: it ended after the player had moved on. */
  kind: "changed" | "decided";
  message: string;
  at: string;
}

/** Everything about one player, sent whole on connect and on every change. */
export interface PlayerState {
  /** Rises with every change, also across restarts. Ignore a state with a lower one than you hold. */
  version: number;
  /** The server's clock, for countdowns. */
  now: string;
  status: PlayerStatus;
  player: { id: string; name: string; kind: "game" | "guest" | "account" | "bot" };
  /** By queue, for the queues in which the player has one. */
  ratings: Record<string, number>;
  ticket?: TicketState;
  match?: MatchState;
  party?: PartyState;
  cooldown?: { until: string; reason: string };
  ban?: { until: string | null; reason: string };
  mute?: { until: string | null; reason: string };
  notice?: Notice;
  lastResult?: LastResult;
  /** Newest first, one a match, kept for a week whatever the player does. Remember the latest `at` that you showed. */
  resultNotices?: ResultNotice[];
}

const nothing = z.object({});
const aMatch = z.object({ matchId: idSchema });

/** The argument of each matchmaking command. */
export const commandSchemas = {
  "queue:join": z.object({
    queue: idSchema,
    attributes: attributesSchema.optional(),
    latencies: latenciesSchema.optional(),
    filters: filtersSchema.optional(),
  }),
  "queue:leave": nothing,
  "match:accept": aMatch,
  "match:decline": aMatch,
  "match:leave": aMatch,
  "match:report": aMatch.extend({ ranks: ranksSchema }),
  "party:create": z.object({ maxSize: z.int().min(2).max(LIMITS.partySize).optional() }),
  "party:join": z.object({ code: z.string().trim().min(1).max(LIMITS.idLength) }),
  "party:leave": nothing,
  "party:kick": z.object({ playerId: idSchema, mayReturn: z.boolean().optional() }),
  /** A party member's own choices and pings, used when the leader queues. */
  "party:prepare": z.object({ attributes: attributesSchema.optional(), latencies: latenciesSchema.optional() }),
  /** Replaces the connection's token before it expires. */
  "token:refresh": z.object({ token: z.string().max(4096) }),
};

export type CommandName = keyof typeof commandSchemas;
export type CommandInput<Name extends CommandName> = z.input<(typeof commandSchemas)[Name]>;

interface Answers {
  "queue:join": { ticketId: string };
  "party:create": { partyId: string; code: string };
  "party:join": { partyId: string; code: string };
  "token:refresh": { expiresAt: string };
}
export type CommandAnswer<Name extends CommandName> = Name extends keyof Answers ? Answers[Name] : object;

/** `warning` names the fields of the command that are unknown, and were ignored. */
export type Acknowledgement<Answer = object> =
  ({ ok: true; warning?: string } & Answer) | { ok: false; error: ErrorBody };

/**
 * A refused connection fails with `connect_error`, whose `data` is an ErrorBody. Before the server ends an open one
 * (its token expired or was revoked, the player was erased) it says why in `closing`.
 */
export interface ServerEvents {
  state(state: PlayerState): void;
  closing(error: ErrorBody): void;
}
