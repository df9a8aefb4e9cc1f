import type { MatchQuality, PoolTicket } from "@/server/core/matching/types";

/** A ticket that joins the queue at its `sinceMs`. */
export interface Arrival extends PoolTicket {
  /** When the player leaves, if they are still waiting. */
  gaveUpAtMs?: number | null;
}

export interface SimulatedMatch {
  atMs: number;
  /** Player ids, by team. */
  teams: string[][];
  region: string | null;
  quality: MatchQuality;
}

/** `refused` is a party too large for every team, which the server would not have let in. */
export type Departure = "expired" | "gaveUp" | "refused";

export interface Outcome {
  ticket: PoolTicket;
  end: SimulatedMatch | Departure;
}

export interface Replay {
  matches: SimulatedMatch[];
  /** One for each arrival. */
  outcomes: Outcome[];
  passes: number;
}

/** The stretch of a longer recording that a summary is about. */
export interface Period {
  /** Only tickets that joined from the one to the other, both included, are counted. The rest are their opponents. */
  fromMs: number;
  toMs: number;
  /** Who arrives after this is not known. */
  recordedUntilMs: number;
}

export interface Progress {
  /** Tickets that have arrived so far, out of `total`. */
  done: number;
  total: number;
}

/** All zero when there is nothing to measure. */
export interface Distribution {
  mean: number;
  p50: number;
  p95: number;
  max: number;
}

/** How a group of players fared. Waits, gaps and pings are of those who were matched. */
export interface GroupSummary {
  players: number;
  matched: number;
  matchedShare: number;
  waitSeconds: Distribution;
  ratingGap: Distribution;
  /** Null if none of the group's matches has a region. */
  pingMs: Distribution | null;
}

/** Bands and regions depend on the arrivals alone, so two summaries of the same arrivals line up row by row. */
export interface SimulationSummary extends GroupSummary {
  matchCount: number;
  teamGap: Distribution;
  /** Players who were not matched, by how their wait ended. */
  departures: Record<Departure, number>;
  /** `from` is inside the band and `to` is not. */
  byRatingBand: (GroupSummary & { from: number; to: number })[];
  /** By each player's nearest region, wherever they then played. */
  byRegion: (GroupSummary & { region: string })[];
}
