import type { RatingConfig } from "@/server/core/queue-config";

/** A player's standing in one queue. A null deviation or volatility means the system's starting value. */
export interface Rating {
  rating: number;
  deviation: number | null;
  volatility: number | null;
  games: number;
  /** When the latest rated match began. Absent where that is not known, and then the deviation does not grow. */
  playedAtMs?: number;
}

export type SystemConfig<System extends RatingConfig["system"]> = Extract<RatingConfig, { system: System }>;

export interface RankedTeam {
  players: readonly Rating[];
  /** Lower is better; equal ranks draw. */
  rank: number;
  meanRating: number;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function clamp(value: number, most: number): number {
  return Math.max(-most, Math.min(most, value));
}

/** 1 for finishing ahead of the opponent, 0.5 for level, 0 for behind. */
export function scoreAgainst(team: RankedTeam, opponent: RankedTeam): number {
  return (Math.sign(opponent.rank - team.rank) + 1) / 2;
}
