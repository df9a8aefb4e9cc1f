import { LIMITS } from "@/client/limits";
import type { RatingConfig } from "@/server/core/queue-config";
import { invalid } from "@/server/core/refusal";
import { isEloProvisional, rateElo } from "./elo";
import { isGlickoProvisional, rateGlicko } from "./glicko";
import { isOpenSkillProvisional, rateOpenSkill } from "./openskill";
import { clamp, mean, type RankedTeam, type Rating } from "./rating";

export type { Rating };

export function initialRating(config: RatingConfig): Rating {
  return {
    rating: config.initial,
    deviation: "deviation" in config ? config.deviation : null,
    volatility: "volatility" in config ? config.volatility : null,
    games: 0,
  };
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

/** Everyone's rating after a match, in the shape of `teams`. One rank a team: 1 is best, and equal ranks draw. */
export function rateMatch(
  config: RatingConfig,
  teams: readonly (readonly Rating[])[],
  ranks: readonly number[],
): Rating[][] {
  if (ranks.length !== teams.length) {
    throw invalid([{ path: ["ranks"], message: `must have one rank for each of the ${teams.length} teams` }]);
  }
  // A team can be empty, once its players have been erased. It is nobody's opponent.
  const playing = teams.flatMap((players, index) =>
    players.length > 0 ? [{ players, rank: ranks[index]!, meanRating: mean(players.map((p) => p.rating)) }] : [],
  );
  const rated = rateTeams(config, playing);
  let next = 0;
  return teams.map((players) =>
    (players.length > 0 ? rated[next++]! : []).map((player) => ({
      ...player,
      rating: clamp(player.rating, LIMITS.rating),
      games: player.games + 1,
    })),
  );
}
