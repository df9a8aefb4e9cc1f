import { measureMatch } from "@/server/core/matching/quality";
import type { Proposal, ProposedTeam } from "@/server/core/matching/types";
import { distributionOf } from "@/server/core/simulation/summary";
import { countOf, formatNumber, formatTable } from "./output";

export interface Unmatched {
  id: string;
  rule: string;
  message: string;
}

export interface MatchResult {
  proposals: readonly Proposal[];
  unmatched: Unmatched[];
  passMs: number;
  nowMs: number;
}

export interface MatchJson {
  matches: { teams: string[][]; region: string | null; roles?: Record<string, string> }[];
  unmatched: Unmatched[];
  passMs: number;
}

function playerIds({ tickets }: ProposedTeam): string[] {
  return tickets.flatMap((ticket) => ticket.players.map(({ id }) => id));
}

export function matchJson({ proposals, unmatched, passMs }: MatchResult): MatchJson {
  const matches = proposals.map(({ teams, region }) => {
    const roles = teams.flatMap((team) => Object.entries(team.roles ?? {}));
    return { teams: teams.map(playerIds), region, ...(roles.length > 0 && { roles: Object.fromEntries(roles) }) };
  });
  return { matches, unmatched, passMs: Math.round(passMs * 1000) / 1000 };
}

/** `ana (1510) + bo (1490), cy (1500)`: a plus joins a party. */
function describeTeam({ tickets, roles }: ProposedTeam): string {
  const describe = ({ id, rating }: { id: string; rating: number }): string =>
    `${id} (${Math.round(rating)}${roles ? `, ${roles[id]}` : ""})`;
  return tickets.map((ticket) => ticket.players.map(describe).join(" + ")).join(", ");
}

export function matchText({ proposals, unmatched, passMs, nowMs }: MatchResult): string {
  const gaps = proposals.map((proposal) => measureMatch(proposal, nowMs).ratingGap);
  const matchTable = formatTable(
    [
      { title: "Match", align: "right" },
      { title: "Gap", align: "right" },
      { title: "Region", align: "left" },
      { title: "Teams", align: "left" },
    ],
    proposals.map(({ teams, region }, index) => [
      String(index + 1),
      formatNumber(gaps[index]!),
      region ?? "-",
      teams.map(describeTeam).join("  vs  "),
    ]),
  );
  const unmatchedTable = formatTable(
    ["Unmatched", "Rule", "Why"].map((title) => ({ title, align: "left" })),
    unmatched.map(({ id, rule, message }) => [id, rule, message]),
  );
  const placed = proposals.flatMap(({ teams }) => teams.flatMap(playerIds)).length;
  const total = [
    `Placed ${formatNumber(placed)} of ${countOf(placed + unmatched.length, "player")}`,
    `in ${countOf(proposals.length, "match", "matches")}.`,
    ...(gaps.length > 0 ? [`Mean rating gap: ${formatNumber(distributionOf(gaps).mean, 1)}.`] : []),
    `The pass took ${formatNumber(passMs, 1)} ms.`,
  ].join(" ");
  return [proposals.length > 0 && matchTable, unmatched.length > 0 && unmatchedTable, total]
    .filter(Boolean)
    .join("\n\n");
}
