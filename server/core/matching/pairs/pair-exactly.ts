import { cheapestMatching } from "./blossom";
import { UNPAIRED, type Pairing } from "./pairing";

/** Up to this many tickets, every possible pair is considered. */
const ALL_PAIRS_UP_TO = 64;
/** Above it, a ticket is offered this many partners on each side of it along the line. */
const NEIGHBOURS = 6;
/** Where cost depends on more than the line, those are the cheapest of this many. */
const NEIGHBOURS_PRICED = 32;
/** A ticket that is still alone is offered this many on each side, for this many further rounds. */
const WIDE_NEIGHBOURS = 32;
const WIDENING_ROUNDS = 2;

/** Costs are rounded to this many steps. With 4,096 tickets every sum stays a whole number that a double can hold. */
const COST_STEPS = 2 ** 22;

/** The possible pairs among some tickets, which are its vertices by their place in the list. */
class PairGraph {
  readonly ends: number[] = [];
  readonly costs: number[] = [];
  private readonly lowerEnds: (number[] | undefined)[];

  constructor(
    private readonly pairing: Pairing,
    private readonly tickets: ArrayLike<number>,
  ) {
    this.lowerEnds = new Array<number[] | undefined>(tickets.length).fill(undefined);
  }

  add(a: number, b: number): void {
    const known = (this.lowerEnds[Math.max(a, b)] ??= []);
    if (known.includes(Math.min(a, b))) return;
    known.push(Math.min(a, b));
    this.ends.push(a, b);
    this.costs.push(this.pairing.cost(this.tickets[a]!, this.tickets[b]!));
  }

  /** Adds the cheapest `kept` of the nearest `seen` on one side. */
  addNeighbours(vertex: number, step: 1 | -1, seen: number, kept: number): void {
    const { pairing, tickets } = this;
    let found = pairing.neighbours(tickets, vertex, step, seen, tickets.length);
    if (found.length > kept) {
      const priced = found.map((other) => ({ other, cost: pairing.cost(tickets[vertex]!, tickets[other]!) }));
      found = [
        found[0]!,
        ...priced
          .sort((a, b) => a.cost - b.cost)
          .slice(0, kept)
          .map(({ other }) => other),
      ];
    }
    for (const other of found) this.add(vertex, other);
  }
}

/** Pairs tickets, given in order along the line, at least as well as they are paired among themselves already. */
export function pairExactly(pairing: Pairing, tickets: ArrayLike<number>): void {
  const graph = nearestPairs(pairing, tickets);
  // In a quiet queue the few possible pairs rarely compete.
  if (graph.ends.length <= 16 && new Set(graph.ends).size === graph.ends.length) {
    for (let end = 0; end < graph.ends.length; end += 2)
      pairing.join(tickets[graph.ends[end]!]!, tickets[graph.ends[end + 1]!]!);
    return;
  }
  const penalties = waitPenalties(pairing, tickets);
  let mates = solve(graph, penalties);
  const widened = new Set<number>();
  for (let round = 0; round < WIDENING_ROUNDS && tickets.length > ALL_PAIRS_UP_TO; round++) {
    if (!widenAroundUnpaired(graph, mates, widened)) break;
    mates = solve(graph, penalties);
  }
  mates.forEach((mate, vertex) => (pairing.partner[tickets[vertex]!] = mate < 0 ? UNPAIRED : tickets[mate]!));
}

function nearestPairs(pairing: Pairing, tickets: ArrayLike<number>): PairGraph {
  const graph = new PairGraph(pairing, tickets);
  const seen = pairing.judge.axisDecidesCost ? NEIGHBOURS : NEIGHBOURS_PRICED;
  const waiting = new Map<number, number>();
  for (let vertex = 0; vertex < tickets.length; vertex++) {
    if (tickets.length <= ALL_PAIRS_UP_TO) {
      graph.addNeighbours(vertex, 1, Infinity, Infinity);
      continue;
    }
    graph.addNeighbours(vertex, 1, seen, NEIGHBOURS);
    graph.addNeighbours(vertex, -1, seen, NEIGHBOURS);
    const partner = pairing.partner[tickets[vertex]!]!;
    if (waiting.has(partner)) graph.add(waiting.get(partner)!, vertex);
    else if (partner !== UNPAIRED) waiting.set(tickets[vertex]!, vertex);
  }
  return graph;
}

function widenAroundUnpaired(graph: PairGraph, mates: readonly number[], widened: Set<number>): boolean {
  const before = graph.costs.length;
  const hasPartners = new Set(graph.ends);
  mates.forEach((mate, vertex) => {
    if (mate >= 0 || widened.has(vertex) || !hasPartners.has(vertex)) return;
    widened.add(vertex);
    graph.addNeighbours(vertex, 1, WIDE_NEIGHBOURS, WIDE_NEIGHBOURS);
    graph.addNeighbours(vertex, -1, WIDE_NEIGHBOURS, WIDE_NEIGHBOURS);
  });
  return graph.costs.length > before;
}

/**
 * Leaving a ticket out costs more than all pairs together, and more the longer it has waited. The sets of tickets that
 * can be paired form a matroid, so the cheapest matching serves the longest waits and has the most pairs at once.
 *
 * With patience the closest pair goes first: until a ticket is overdue, its wait only settles ties.
 */
function waitPenalties({ judge }: Pairing, tickets: ArrayLike<number>): number[] {
  const arrivalOf = (vertex: number): number => judge.pool.sinceMs[tickets[vertex]!]!;
  const rankOf = (vertex: number): number => judge.patience?.overdue[tickets[vertex]!] ?? 1;
  const lastServedFirst = new Array<number>(tickets.length).fill(0).map((_, vertex) => vertex);
  lastServedFirst.sort((a, b) => rankOf(a) - rankOf(b) || arrivalOf(b) - arrivalOf(a));
  const penalties = lastServedFirst.map(() => 0);
  const aboveAllPairs = 2 * COST_STEPS * tickets.length;
  let penalty = aboveAllPairs;
  lastServedFirst.forEach((vertex, at) => {
    const before = lastServedFirst[at - 1];
    if (before !== undefined && (arrivalOf(vertex) !== arrivalOf(before) || rankOf(vertex) !== rankOf(before)))
      penalty += rankOf(vertex) === 1 ? aboveAllPairs : 2;
    penalties[vertex] = penalty;
  });
  return penalties;
}

function solve({ ends, costs }: PairGraph, penalties: readonly number[]): number[] {
  const highest = costs.reduce((most, cost) => Math.max(most, cost), 0) || 1;
  // A power of two keeps equal sums of whole costs equal.
  const scale = 2 ** Math.min(64, Math.floor(Math.log2(COST_STEPS / highest)));
  return cheapestMatching({ ends, costs: costs.map((cost) => 2 * Math.round(cost * scale)), penalties });
}
