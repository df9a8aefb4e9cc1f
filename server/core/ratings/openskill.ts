import { rate } from "openskill";
import { clamp, mean, type RankedTeam, type Rating, type SystemConfig } from "./rating";
import { rateSharedPlaces } from "./shared-places";

type Config = SystemConfig<"openskill">;

/** OpenSkill's usual constants (mean 25, beta 25/6, tau 25/300) times 60, which puts its mean at 1500. */
const BETA = 250;
const TAU = 5;
/** The model exponentiates a team's strength, which would overflow far past the point where a win is certain. */
const STRONGEST = 200 * BETA;
const PROVISIONAL_GAMES = 10;

export function isOpenSkillProvisional(config: Config, player: Rating): boolean {
  return player.games < PROVISIONAL_GAMES && (player.deviation ?? config.deviation) > BETA;
}

/**
 * Plackett-Luce. The model adds up a team's players, so five would always be expected to beat one. A queue with
 * unequal teams is a game balanced for them, so every team counts as its mean rating at the match's mean team size.
 */
export function rateOpenSkill(config: Config, teams: readonly RankedTeam[]): Rating[][] {
  const centre = mean(teams.map((team) => team.meanRating));
  const meanSize = mean(teams.map((team) => team.players.length));
  const before = teams.map((team) => {
    const mu = clamp((team.meanRating - centre) * meanSize, STRONGEST) / team.players.length;
    return team.players.map((player) => ({ mu, sigma: player.deviation ?? config.deviation }));
  });
  const rank = teams.map((team) => team.rank);
  const after = rate(before, {
    rank,
    beta: BETA,
    tau: TAU,
    // The package hands a model the teams in the order of their ranks.
    ...(new Set(rank).size < rank.length && {
      model: (sorted) =>
        rateSharedPlaces(
          sorted,
          rank.toSorted((a, b) => a - b),
          BETA,
        ),
    }),
  });
  return teams.map((team, t) =>
    team.players.map((player, p) => ({
      ...player,
      rating: player.rating + after[t]![p]!.mu - before[t]![p]!.mu,
      deviation: after[t]![p]!.sigma,
    })),
  );
}
