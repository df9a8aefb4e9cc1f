import type { QueueConfig } from "../queue-config";
import type { Group } from "../rules/rule-type";
import { Judge } from "./judge";
import { pairUp } from "./pairs/pair-up";
import { Pairing } from "./pairs/pairing";
import { checkPatience } from "./patience";
import { planOf } from "./plan";
import { buildPool } from "./pool";
import { Line, splitIntoSections } from "./sections";
import { drawSides } from "./sides";
import { formTeams } from "./teams/form-teams";
import { MatchFinder } from "./teams/match-finder";
import type { Flow, PoolTicket, Proposal, ProposedTeam } from "./types";

/**
 * One pass over a queue's waiting tickets. Its aims, in order: the longest waits go first, the most players are placed,
 * and the weighted cost is lowest.
 *
 * 1. Read the tickets into columns, and prepare each rule's check. Patience, given a `flow`, is one more check.
 * 2. Set aside the tickets that no match can hold. Split the rest into sections that cannot meet each other, and sort
 *    each along a line, usually of rating.
 * 3. In each section, pair players with the blossom algorithm if a match is two players, or else search for teams.
 * 4. Draw the sides by lot.
 *
 * The same input always gives the same proposals.
 */
export function runPass(config: QueueConfig, tickets: readonly PoolTicket[], nowMs: number, flow?: Flow): Proposal[] {
  const plan = planOf(config);
  if (tickets.length < plan.layout.teams.length) return [];
  const pool = buildPool(plan, tickets, nowMs);
  const proposals = findMatches(new Judge(plan, pool, checkPatience(config, pool, flow)));
  drawSides(plan.layout, proposals);
  return proposals;
}

function findMatches(judge: Judge): Proposal[] {
  const line = new Line(judge);
  const sections = splitIntoSections(judge, line);
  if (sections.length === 0) return [];

  const { minPlayers, maxPlayers, teams } = judge.pool.layout;
  if (minPlayers !== 2 || maxPlayers !== 2) return proposeTeams(judge, line, sections);
  if (teams.length === 2) return proposePairs(judge, line, sections);
  // One team of two: a party is a match by itself, and solo players pair up.
  const ofSize = (size: number): Int32Array[] =>
    sections.map((section) => section.filter((ticket) => judge.pool.sizes[ticket] === size));
  return [...proposeTeams(judge, line, ofSize(2)), ...proposePairs(judge, line, ofSize(1))];
}

function proposePairs(judge: Judge, line: Line, sections: readonly Int32Array[]): Proposal[] {
  const pairing = new Pairing(judge, line);
  for (const section of sections) pairUp(pairing, section);

  const { tickets, layout } = judge.pool;
  const propose = proposer(judge);
  const regionOf = judge.parts("regionOf").at(-1);
  const [home, away] = layout.teams.map((team) => team.name) as [string, string?];
  if (away === undefined) return eachPair(pairing, ([a, b]) => propose([a, b], [[a, b]], pairing.stageOf(a, b)));
  if (judge.parts("rolesOf").length > 0) {
    return eachPair(pairing, ([a, b]) => propose([a, b], [[a], [b]], pairing.stageOf(a, b)));
  }
  // Written out, because in a large pool of duels building the answer is a good part of the pass.
  return eachPair(pairing, (pair) => ({
    teams: [
      { name: home, tickets: [tickets[pair[0]]!] },
      { name: away, tickets: [tickets[pair[1]]!] },
    ],
    region: regionOf ? regionOf(pair) : null,
  }));
}

function eachPair({ partner }: Pairing, propose: (pair: readonly [number, number]) => Proposal): Proposal[] {
  const proposals: Proposal[] = [];
  const pair: [number, number] = [0, 0];
  for (let ticket = 0; ticket < partner.length; ticket++) {
    if (partner[ticket]! < ticket) continue;
    pair[0] = ticket;
    pair[1] = partner[ticket]!;
    proposals.push(propose(pair));
  }
  return proposals;
}

function proposeTeams(judge: Judge, line: Line, sections: readonly Int32Array[]): Proposal[] {
  const finder = new MatchFinder(judge, line);
  const propose = proposer(judge);
  return sections
    .flatMap((section) => formTeams(finder, Array.from(section)))
    .map(({ members, teams, stage }) => propose(members, teams, stage));
}

function proposer(judge: Judge): (members: Group, teams: readonly Group[], stage: number) => Proposal {
  const { tickets, layout } = judge.pool;
  // The last latency rule has the earlier ones folded in.
  const regionOf = judge.parts("regionOf").at(-1);
  const rolesRules = judge.parts("rolesOf");
  return (members, teams, stage) => ({
    teams: teams.map((team, at): ProposedTeam => {
      const proposed = { name: layout.teams[at]!.name, tickets: team.map((ticket) => tickets[ticket]!) };
      const roles = rolesRules.map((rolesOf) => rolesOf(team, stage)).find(Boolean);
      return roles ? { ...proposed, roles } : proposed;
    }),
    region: regionOf?.(members) ?? null,
  });
}
