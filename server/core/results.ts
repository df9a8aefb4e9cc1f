/** Whether two lists of ranks put the teams in the same order: [1, 2] and [1, 3] do. */
export function sameRanks(a: readonly number[], b: readonly number[]): boolean {
  const places = (ranks: readonly number[]): string =>
    ranks.map((rank) => ranks.filter((other) => other < rank).length).join();
  return places(a) === places(b);
}

export interface Report {
  team: number;
  ranks: readonly number[];
}

/** Players' reports make a result once every team has sent one and all say the same. */
export function judgeReports(teamCount: number, reports: readonly Report[]): "open" | "agreed" | "disputed" {
  const [first] = reports;
  if (!first) return "open";
  if (!reports.every(({ ranks }) => sameRanks(ranks, first.ranks))) return "disputed";
  return new Set(reports.map(({ team }) => team)).size === teamCount ? "agreed" : "open";
}
