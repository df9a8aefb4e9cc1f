import type { Attributes, Filters, Latencies } from "@/client/values";

/** A player as the matcher sees them. */
export interface PoolPlayer {
  id: string;
  rating: number;
  /** The queue's declared attributes, resolved: the player's choice, else the profile's value, else the default. */
  attributes: Attributes;
  latencies: Latencies;
  /** Ids of the players that this one has blocked. */
  blocked?: readonly string[];
  /** When this player last played against each recent opponent, in epoch milliseconds. */
  playedAtMs?: Readonly<Record<string, number>>;
  /** When this player last shared a ready check with each other player, which one of the two declined or missed. */
  failedCheckAtMs?: Readonly<Record<string, number>>;
}

/** One player, or one party that is never split. Never changed in place: a changed ticket is a new object. */
export interface PoolTicket {
  id: string;
  sinceMs: number;
  players: readonly PoolPlayer[];
  filters: Filters;
  /** For patience: suitable players who arrive near its rating, a second and a point. Without it, nothing is held back. */
  density?: number;
}

/** How a queue's arrivals are going, for patience. A pass without it has no future to wait for, and holds nothing back. */
export interface Flow {
  lastArrivalMs: number;
  /** From then on, unless somebody arrives first, the traffic counts as stopped. */
  stoppedAtMs: number;
}

export interface ProposedTeam {
  name: string;
  tickets: PoolTicket[];
  /** With a `roles` rule: the slot that each player fills, by player id. */
  roles?: Record<string, string>;
}

/** A match that the rules allow. It becomes real only when the database agrees that its tickets still wait. */
export interface Proposal {
  teams: ProposedTeam[];
  region: string | null;
}

/** How good a match is, recorded with it. */
export interface MatchQuality {
  /** Highest minus lowest ticket rating. */
  ratingGap: number;
  /** Highest minus lowest team mean rating. */
  teamGap: number;
  meanRating: number;
  meanWaitSeconds: number;
  maxWaitSeconds: number;
  /** Pings to the match's region; null without a region. */
  meanPingMs: number | null;
  maxPingMs: number | null;
}

/** What a player is told about their wait. It reveals no other player's data and no `profile` attribute. */
export interface WaitHint {
  /** A sentence without its full stop: "3 players are too far from your rating". */
  reason: string;
  /** What will change, to be followed by "in 8 s": "the range widens". */
  next: { change: string; atMs: number } | null;
}

export interface Explanation {
  /** Each rule, then `filters`, `blocks` and `patience` where they exclude anyone: how many other tickets it rules out. */
  rules: { id: string; excluded: number; message: string; relaxesAtMs: number | null }[];
  /** Other tickets in the pool, and how many of them no rule excludes. */
  others: number;
  compatible: number;
  /** The id of the rule that matters most, `patience`, or `teams` when the ticket only lacks company. */
  mainRule: string;
  /** The cause in one sentence, for operators. */
  message: string;
  hint: WaitHint;
}
