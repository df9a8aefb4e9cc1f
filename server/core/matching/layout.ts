interface TeamsConfig {
  teams: readonly { name: string; count: number; size: number; minSize: number }[];
}

export interface TeamShape {
  name: string;
  size: number;
  minSize: number;
}

/** The teams of one match, each listed by itself. */
export interface Layout {
  teams: readonly TeamShape[];
  minPlayers: number;
  maxPlayers: number;
  largestTeam: number;
}

/** The players in a match: `min` with every team at its `minSize`, `max` when full. */
export function matchSize({ teams }: TeamsConfig): { min: number; max: number } {
  return {
    min: teams.reduce((sum, team) => sum + team.count * team.minSize, 0),
    max: teams.reduce((sum, team) => sum + team.count * team.size, 0),
  };
}

/** The size of the largest team, and so of the largest party that can queue. */
export function largestTeam({ teams }: TeamsConfig): number {
  return Math.max(...teams.map((team) => team.size));
}

export function layoutOf(config: TeamsConfig): Layout {
  const teams = config.teams.flatMap(({ name, count, size, minSize }) =>
    Array.from({ length: count }, (_, at) => ({ name: count > 1 ? `${name} ${at + 1}` : name, size, minSize })),
  );
  const { min, max } = matchSize(config);
  return { teams, minPlayers: min, maxPlayers: max, largestTeam: largestTeam(config) };
}
