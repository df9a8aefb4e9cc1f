import { mean, scoreAgainst, type RankedTeam, type Rating, type SystemConfig } from "./rating";

/** A lead of this many points makes a win ten times as likely as a loss. */
const POINTS_FOR_TENFOLD_ODDS = 400;

function expectedScore(team: RankedTeam, opponent: RankedTeam): number {
  return 1 / (1 + 10 ** ((opponent.meanRating - team.meanRating) / POINTS_FOR_TENFOLD_ODDS));
}

export function isEloProvisional(config: SystemConfig<"elo">, player: Rating): boolean {
  return player.games < config.provisionalGames;
}

/** Each team plays every other. The mean of those results counts, so a free-for-all weighs as much as a duel. */
export function rateElo(config: SystemConfig<"elo">, teams: readonly RankedTeam[]): Rating[][] {
  return teams.map((team) => {
    const opponents = teams.filter((other) => other !== team);
    const surprise = mean(opponents.map((opponent) => scoreAgainst(team, opponent) - expectedScore(team, opponent)));
    return team.players.map((player) => {
      const k = isEloProvisional(config, player) ? config.provisionalK : config.k;
      return { ...player, rating: player.rating + k * surprise };
    });
  });
}
