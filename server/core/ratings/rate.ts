import { LIMITS } from "@/client/limits";
import type { RatingConfig } from "@/server/core/queue-config";
import { invalid } from "@/server/core/refusal";
import { isEloProvisional, rateElo } from "./elo";
import { isGlickoProvisional, rateGlicko } from "./glicko";
import { isOpenSkillProvisional, rateOpenSkill } from "./openskill";
import { clamp, mean, type RankedTeam, type Rating } from "./rating";
import { matchWeight, weighted } from "./short-teams";

export type { Rating };

const DAY_MS = 86_400_000;

export function initialRating(config: RatingConfig): Rating {
  return {
    rating: config.initial,
    deviation: "deviation" in config ? config.deviation : null,
    volatility: "volatility" in config ? config.volatility : null,
    games: 0,
  };
}

/** The rating as it stands at a time: the deviation has grown since the last match, up to that of a new player. */
export function ratingAt(config: RatingConfig, rating: Rating, atMs: number): Rating {
  const { deviation, playedAtMs = atMs } = rating;
  if (!("deviationPerDay" in config) || deviation === null || deviation >= config.deviation) return rating;
  const growth = config.deviationPerDay * Math.sqrt(Math.max(0, atMs - playedAtMs) / DAY_MS);
  return growth > 0 ? { ...rating, deviation: Math.min(Math.hypot(deviation, growth), config.deviation) } : rating;
}

/** Whether the system still knows too little of the player for the rating to be trusted. */
export function isProvisional(config: RatingConfig, rating: Rating): boolean {
  switch (config.system) {
    case "elo":
      return isEloProvisional(config, rating);
    case "glicko2":
      return isGlickoProvisional(config, rating);
    case "openskill":
      return isOpenSkillProvisional(config, rating);
    case "none":
      return false;
  }
}

function rateTeams(config: RatingConfig, teams: readonly RankedTeam[]): (readonly Rating[])[] {
  if (config.system === "none" || teams.length < 2) return teams.map((team) => team.players);
  if (config.system === "elo") return rateElo(config, teams);
  return config.system === "glicko2" ? rateGlicko(config, teams) : rateOpenSkill(config, teams);
}

interface Circumstances {
  /** The players that each team has when full. Without it, every team is full. */
  fullSizes?: readonly number[];
  /** When the match began. */
  atMs?: number;
}

/** Everyone's rating after a match, in the shape of `teams`. One rank a team: 1 is best, and equal ranks draw. */
export function rateMatch(
  config: RatingConfig,
  teams: readonly (readonly Rating[])[],
  ranks: readonly number[],
  { fullSizes = [], atMs }: Circumstances = {},
): Rating[][] {
  if (ranks.length !== teams.length) {
    throw invalid([{ path: ["ranks"], message: `must have one rank for each of the ${teams.length} teams` }]);
  }
  const current = (player: Rating): Rating => (atMs === undefined ? player : ratingAt(config, player, atMs));
  // A team can be empty, once its players have been erased. It is nobody's opponent.
  const playing = teams.flatMap((players, index) => {
    if (players.length === 0) return [];
    const meanRating = mean(players.map(({ rating }) => rating));
    const fullness = Math.min(1, players.length / (fullSizes[index] ?? players.length));
    return [{ index, players: players.map(current), rank: ranks[index]!, meanRating, fullness }];
  });
  const weight = matchWeight(playing.map(({ fullness }) => fullness));
  const { deviation, volatility } = initialRating(config);
  const rated = rateTeams(config, playing);
  const afters: Rating[][] = teams.map(() => []);
  for (const [team, { index, players }] of playing.entries()) {
    afters[index] = players.map((player, seat) => {
      const before = {
        ...player,
        deviation: player.deviation ?? deviation,
        volatility: player.volatility ?? volatility,
      };
      const after = weighted(before, rated[team]![seat]!, weight);
      return {
        ...after,
        rating: clamp(after.rating, LIMITS.rating),
        games: player.games + 1,
        // Results can arrive out of order.
        ...(atMs !== undefined && { playedAtMs: Math.max(atMs, player.playedAtMs ?? atMs) }),
      };
    });
  }
  return afters;
}
