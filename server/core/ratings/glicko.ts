import glicko2 from "glicko2";
import { clamp, mean, scoreAgainst, type RankedTeam, type Rating, type SystemConfig } from "./rating";

type Config = SystemConfig<"glicko2">;

const CENTRE = 1500;
const SETTLED_DEVIATION = 110;
/** Past this gap the expected score is so near 0 or 1 that the volatility step loses its precision. */
const WIDEST_GAP = 1400;

export function isGlickoProvisional(config: Config, player: Rating): boolean {
  return (player.deviation ?? config.deviation) > SETTLED_DEVIATION;
}

function teamDeviation(config: Config, team: RankedTeam): number {
  return Math.sqrt(mean(team.players.map((player) => (player.deviation ?? config.deviation) ** 2)));
}

/** Only differences count, so the player stands at the centre and each opponent is as far off as their team is. */
function ratePlayer(config: Config, player: Rating, team: RankedTeam, opponents: readonly RankedTeam[]): Rating {
  const system = new glicko2.Glicko2({ tau: config.tau });
  const deviation = player.deviation ?? config.deviation;
  const rated = system.makePlayer(CENTRE, deviation, player.volatility ?? config.volatility);
  for (const opponent of opponents) {
    const gap = clamp(opponent.meanRating - team.meanRating, WIDEST_GAP);
    const composite = system.makePlayer(CENTRE + gap, teamDeviation(config, opponent), config.volatility);
    rated.addResult(composite, scoreAgainst(team, opponent));
  }
  rated.update_rank();
  return {
    ...player,
    rating: player.rating + rated.getRating() - CENTRE,
    deviation: Math.min(rated.getRd(), Math.max(deviation, config.deviation)),
    volatility: rated.getVol(),
  };
}

/** A match is one rating period, in which a player meets each other team as one opponent. */
export function rateGlicko(config: Config, teams: readonly RankedTeam[]): Rating[][] {
  return teams.map((team) => {
    const opponents = teams.filter((other) => other !== team);
    return team.players.map((player) => ratePlayer(config, player, team, opponents));
  });
}
