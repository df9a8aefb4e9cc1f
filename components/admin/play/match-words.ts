import type { Match } from "../history/match-table";

type Team = Match["teams"][number];

const TEAMS_NAMED = 3;

const END_REASONS: Record<string, string> = {
  staff: "Cancelled on request",
  player_removed: "A player was removed",
  allocation_failed: "No session could be allocated",
  expired: "Nobody reported a result",
  voided: "Result voided",
};

const WITHOUT_RESULT: Partial<Record<Match["status"], string>> = {
  pending: "In the ready check",
  rejected: "A player declined",
  timeout: "A player did not answer",
  disputed: "The reports disagree",
};

/** Every match of a queue has the same team names, so in a list a team goes by its first player. */
export function teamLabel({ name, players: [first, ...others] }: Team): string {
  return first ? first.name + (others.length > 0 ? ` +${others.length}` : "") : name;
}

export function matchTitle({ teams }: Match): string {
  const more = teams.length - TEAMS_NAMED;
  return teams.slice(0, TEAMS_NAMED).map(teamLabel).join(" vs ") + (more > 0 ? ` and ${more} more` : "");
}

export function describeRanks({ teams }: Match, ranks: readonly number[]): string {
  if (teams.length === 1) return "Played";
  const best = teams.filter((_, team) => ranks[team] === Math.min(...ranks));
  if (best.length === teams.length) return "Draw";
  const winners = `${best.map(teamLabel).join(" and ")} won`;
  return teams.length > 2 ? `${winners} (ranks ${ranks.join(", ")})` : winners;
}

export function describeOutcome(match: Match): string {
  if (match.ranks) return describeRanks(match, match.ranks);
  if (match.endReason) return END_REASONS[match.endReason] ?? match.endReason;
  return WITHOUT_RESULT[match.status] ?? (match.session ? "Being played" : "Waiting for its session");
}

export function formatChange({ before, after }: { before: number; after: number }): string {
  const change = Math.round(after) - Math.round(before);
  return change < 0 ? `−${-change}` : `+${change}`;
}
