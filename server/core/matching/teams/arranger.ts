import type { Group } from "../../rules/rule-type";
import type { Judge } from "../judge";
import { ROUNDING, type Lineup } from "./lineup";
import { countIn } from "./quotas";

/** Steps of work done so far. Budgets count these rather than time, so that a pass is repeatable. */
export interface Effort {
  steps: number;
}

/** Even sides matter more than any rule's cost, and keeping a rule more than either. */
const UNEVEN_SEAT_COST = 1e7;
const BREACH_COST = 1e18;
const HIGHEST_COST = 1e15;
/** Enough to try every split of ten solo players into two teams. */
const USUAL_STEPS = 700;
/** How often every two tickets are considered for a swap. Later rounds gain next to nothing. */
const SWAP_ROUNDS = 8;

/**
 * Splits a group into teams. It tries every split, most promising first; if that takes more steps than it is given,
 * it improves the best so far by swapping tickets between teams.
 */
export class Arranger {
  /** The last arrangement found, and its cost. */
  best: number[][] = [];
  cost = Infinity;
  /** Whether it tried every split, so that no better one exists. */
  triedAll = true;

  private order: number[] = [];
  /** For each quota, what the tickets that are not yet placed bring. */
  private unplaced: number[] = [];
  private full = true;
  private stopAtStep = 0;

  constructor(
    private readonly judge: Judge,
    private readonly lineup: Lineup,
    private readonly effort: Effort,
  ) {}

  /** Whether the group can be arranged within the rules; if so, `best` and `cost` say how. `known` is a legal split. */
  arrange(group: Group, stage: number, lastResortSteps: number, known?: readonly Group[]): boolean {
    const { lineup } = this;
    const { sizes, layout } = this.judge.pool;
    const values = this.judge.balances[0]?.part.totals;
    const players = group.reduce((sum, ticket) => sum + sizes[ticket]!, 0);
    this.order = group.toSorted((a, b) => sizes[b]! - sizes[a]! || (values ? values[b]! - values[a]! : 0));
    this.full = players === layout.maxPlayers;
    this.cost = Infinity;
    if (known) {
      lineup.reset(stage, known);
      this.keepIfBetter();
    }
    this.trySplits(stage, players, USUAL_STEPS + 2 * group.length * layout.teams.length);
    if (!this.triedAll) {
      if (this.cost < Infinity) this.improveBySwaps();
      if (this.cost >= BREACH_COST && lastResortSteps > USUAL_STEPS) this.trySplits(stage, players, lastResortSteps);
    }
    return this.cost < BREACH_COST;
  }

  private trySplits(stage: number, players: number, steps: number): void {
    this.lineup.reset(stage);
    this.unplaced = this.lineup.quotas.map((quota) => countIn(quota, this.order));
    this.stopAtStep = this.effort.steps + steps;
    this.place(0, players);
    this.triedAll = this.effort.steps <= this.stopAtStep;
  }

  private place(next: number, playersLeft: number): void {
    if (next === this.order.length) {
      this.keepIfBetter();
      return;
    }
    const { lineup, unplaced } = this;
    const { shapes, seated, quotas } = lineup;
    const ticket = this.order[next]!;
    const size = this.judge.pool.sizes[ticket]!;
    const first = this.emptiestTeam();
    for (let at = 0; at < quotas.length; at++) unplaced[at]! -= quotas[at]!.counts[ticket]!;
    for (let turn = 0; turn < shapes.length && this.cost > 0 && this.effort.steps <= this.stopAtStep; turn++) {
      const team = (first + turn) % shapes.length;
      if (seated[team]! + size > shapes[team]!.size || this.hasEmptyTwin(team)) continue;
      this.effort.steps++;
      if (!lineup.leavesRoomForSlots(team, ticket)) continue;
      lineup.add(team, ticket);
      if (this.canFinish(playersLeft - size) && this.accepts(team, ticket)) {
        this.place(next + 1, playersLeft - size);
      }
      lineup.remove(team, ticket);
    }
    for (let at = 0; at < quotas.length; at++) unplaced[at]! += quotas[at]!.counts[ticket]!;
  }

  /** The team with the smallest share of its seats taken; among those, the weakest. */
  private emptiestTeam(): number {
    const { shapes, seated } = this.lineup;
    const totals = this.lineup.totals[0];
    let best = 0;
    for (let team = 1; team < shapes.length; team++) {
      const fuller = seated[team]! * shapes[best]!.size - seated[best]! * shapes[team]!.size;
      if (fuller < 0 || (fuller === 0 && totals && totals[team]! < totals[best]!)) best = team;
    }
    return best;
  }

  /** Of two empty teams of one shape, only the first is worth trying. */
  private hasEmptyTwin(team: number): boolean {
    const { shapes, seated } = this.lineup;
    if (team === 0 || seated[team]! > 0 || seated[team - 1]! > 0) return false;
    const shape = shapes[team]!;
    const previous = shapes[team - 1]!;
    return shape.size === previous.size && shape.minSize === previous.minSize;
  }

  /** Whether the tickets that are left can fill the open seats and slots. */
  private canFinish(playersLeft: number): boolean {
    const { lineup, unplaced } = this;
    const { shapes, seated, lacking } = lineup;
    for (let at = 0; at < unplaced.length; at++) if (lacking[at]! > unplaced[at]!) return false;
    if (this.full) return true;
    return shapes.reduce((sum, { minSize }, at) => sum + Math.max(0, minSize - seated[at]!), 0) <= playersLeft;
  }

  private accepts(team: number, ticket: number): boolean {
    const { lineup } = this;
    return lineup.isStaffed(team, lineup.shapes[team]!.size) && lineup.barredRivals(team, ticket) === 0;
  }

  private keepIfBetter(): void {
    const cost = this.balanceCost() + (this.full ? 0 : this.shortCost());
    if (!(cost < this.cost)) return;
    this.cost = cost;
    this.best = this.lineup.copyTeams();
  }

  /** A breach costs more the larger it is, so that swaps start from the split that is nearest to the limit. */
  private balanceCost(): number {
    const { balances } = this.judge;
    const { stage } = this.lineup;
    let cost = 0;
    for (let rule = 0; rule < balances.length; rule++) {
      const { part, weights } = balances[rule]!;
      const gap = this.lineup.gap(rule);
      const max = part.max[stage]!;
      cost += gap > max + ROUNDING ? BREACH_COST * (1 + gap - max) : Math.min(HIGHEST_COST, weights[stage]! * gap);
    }
    return cost;
  }

  private shortCost(): number {
    const { lineup } = this;
    const { seated, shapes } = lineup;
    if (!seated.every((players, team) => lineup.isStaffed(team, players))) return Infinity;
    const shares = shapes.map(({ size }, team) => seated[team]! / size);
    return UNEVEN_SEAT_COST * this.judge.pool.layout.largestTeam * (Math.max(...shares) - Math.min(...shares));
  }

  private improveBySwaps(): void {
    const { order, lineup } = this;
    const { sizes } = this.judge.pool;
    const teamOf = order.map((ticket) => this.best.findIndex((team) => team.includes(ticket)));
    const swap = (a: number, b: number): void => {
      const teamA = teamOf[a]!;
      const teamB = teamOf[b]!;
      lineup.remove(teamA, order[a]!);
      lineup.remove(teamB, order[b]!);
      lineup.add((teamOf[a] = teamB), order[a]!);
      lineup.add((teamOf[b] = teamA), order[b]!);
    };
    lineup.reset(lineup.stage, this.best);
    for (let round = 0, swapped = true; round < SWAP_ROUNDS && swapped && this.cost > 0; round++) {
      swapped = false;
      for (let a = 0; a < order.length; a++) {
        for (let b = a + 1; b < order.length && sizes[order[a]!] === sizes[order[b]!]; b++) {
          if (teamOf[a] === teamOf[b]) continue;
          this.effort.steps += 2;
          if (!this.swapHelps(teamOf[a]!, order[a]!, teamOf[b]!, order[b]!)) continue;
          swap(a, b);
          if (this.accepts(teamOf[a]!, order[a]!) && this.accepts(teamOf[b]!, order[b]!)) {
            swapped = true;
            this.keepIfBetter();
          } else swap(a, b);
        }
      }
    }
  }

  /**
   * Whether a swap keeps the quotas and brings the two teams closer. The gap of the whole match would be a poor guide:
   * among many teams, few swaps change it.
   */
  private swapHelps(teamA: number, a: number, teamB: number, b: number): boolean {
    const { lineup } = this;
    const { balances } = this.judge;
    const { seated, stage } = lineup;
    let gain = 0;
    for (let rule = 0; rule < balances.length; rule++) {
      const { part, weights } = balances[rule]!;
      const totals = lineup.totals[rule]!;
      const moved = (part.totals[b]! || 0) - (part.totals[a]! || 0);
      const lead = totals[teamA]! / seated[teamA]! - totals[teamB]! / seated[teamB]!;
      const before = Math.abs(lead);
      const after = Math.abs(lead + moved / seated[teamA]! + moved / seated[teamB]!);
      if (!(Math.abs(before - after) > ROUNDING)) continue;
      const isBreach = Math.max(before, after) > part.max[stage]! + ROUNDING;
      gain += (isBreach ? BREACH_COST : weights[stage]!) * (before - after);
    }
    return gain > 0 && lineup.canReplace(teamA, a, b) && lineup.canReplace(teamB, b, a);
  }
}
