interface Skill {
  mu: number;
  sigma: number;
}

/** The least share of a variance that a match leaves, as in the openskill package. */
const KAPPA = 1e-4;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * Plackett-Luce for a result with ties. The model fills the places from the top, and at each a team that is still
 * unplaced is expected to win by its share of the remaining strength. Tied teams take their places in an unknown
 * order, so each gets the mean over those places.
 *
 * The openskill package instead divides one place's gain among them, which can leave them behind a worse place.
 * The two agree without ties, and for a draw of two teams.
 */
export function rateSharedPlaces(teams: readonly Skill[][], ranks: readonly number[], beta: number): Skill[][] {
  const variances = teams.map((team) => sum(team.map(({ sigma }) => sigma ** 2)));
  const scale = Math.sqrt(sum(variances) + teams.length * beta ** 2);
  const strengths = teams.map((team) => Math.exp(sum(team.map(({ mu }) => mu)) / scale));
  const groups = [...new Set(ranks)].map((rank) => ({
    rank,
    tied: strengths.filter((_, team) => ranks[team] === rank),
    behind: sum(strengths.filter((_, team) => ranks[team]! > rank)),
  }));

  return teams.map((players, team) => {
    const strength = strengths[team]!;
    let [surprise, information] = [1, 0];
    for (const { rank, tied, behind } of groups.filter(({ rank }) => rank <= ranks[team]!)) {
      const own = rank === ranks[team];
      const meanRival = own ? (sum(tied) - strength) / Math.max(1, tied.length - 1) : sum(tied) / tied.length;
      for (let unplaced = tied.length; unplaced > 0; unplaced--) {
        const remaining = behind + (own ? strength + meanRival * (unplaced - 1) : meanRival * unplaced);
        const chanceToWin = strength / remaining;
        const chanceUnplaced = own ? unplaced / tied.length : 1;
        surprise -= chanceUnplaced * chanceToWin;
        information += chanceUnplaced * chanceToWin * (1 - chanceToWin);
      }
    }
    const certainty = (information * Math.sqrt(variances[team]!)) / scale ** 3;
    return players.map(({ mu, sigma }) => ({
      mu: mu + (sigma ** 2 * surprise) / scale,
      sigma: sigma * Math.sqrt(Math.max(1 - sigma ** 2 * certainty, KAPPA)),
    }));
  });
}
