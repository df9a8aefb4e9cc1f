import type { Check, Group } from "../../rules/rule-type";
import type { Judge } from "../judge";
import type { TeamShape } from "../layout";

/** Steps of work done so far. Budgets count these rather than time, so that a pass is repeatable. */
export interface Effort {
  steps: number;
}

/** Even sides matter more than any rule's cost, and keeping a rule more than either. */
const UNEVEN_SEAT_COST = 1e7;
const BREACH_COST = 1e18;
/** Enough to try every split of ten solo players into two teams. */
const USUAL_STEPS = 700;
/** Sums of fractions differ in their last digits with the order of adding. */
const ROUNDING = 1e-9;

/**
 * Splits a group into teams. It tries every split, most promising first; if that takes more steps than it is given,
 * it improves the best so far by swapping tickets between teams.
 */
export class Arranger {
  /** The last arrangement found, and its cost. */
  best: number[][] = [];
  cost = Infinity;

  private readonly shapes: readonly TeamShape[];
  private readonly opposes: NonNullable<Check["opposes"]>[];
  private readonly staffs: NonNullable<Check["staffs"]>[];
  private readonly teams: number[][];
  private readonly seated: number[];
  /** For each balance rule, each team's total. */
  private readonly totals: number[][];
  private order: number[] = [];
  private stage = 0;
  private full = true;
  private stopAtStep = 0;

  constructor(
    private readonly judge: Judge,
    private readonly effort: Effort,
  ) {
    this.shapes = judge.pool.layout.teams;
    this.opposes = judge.parts("opposes");
    this.staffs = judge.parts("staffs");
    this.teams = this.shapes.map(() => []);
    this.seated = this.shapes.map(() => 0);
    this.totals = judge.balances.map(() => this.shapes.map(() => 0));
  }

  /** Whether the group can be arranged within the rules; if so, `best` and `cost` say how. */
  arrange(group: Group, stage: number, lastResortSteps: number): boolean {
    const { sizes, layout } = this.judge.pool;
    const values = this.judge.balances[0]?.part.totals;
    const players = group.reduce((sum, ticket) => sum + sizes[ticket]!, 0);
    this.order = group.toSorted((a, b) => sizes[b]! - sizes[a]! || (values ? values[b]! - values[a]! : 0));
    this.stage = stage;
    this.full = players === layout.maxPlayers;
    this.cost = Infinity;
    if (!this.trySplits(players, USUAL_STEPS + 2 * group.length * this.shapes.length)) {
      if (this.cost < Infinity) this.improveBySwaps();
      if (this.cost >= BREACH_COST && lastResortSteps > USUAL_STEPS) this.trySplits(players, lastResortSteps);
    }
    return this.cost < BREACH_COST;
  }

  /** Returns false if it ran out of steps. */
  private trySplits(players: number, steps: number): boolean {
    this.stopAtStep = this.effort.steps + steps;
    this.place(0, players);
    return this.effort.steps <= this.stopAtStep;
  }

  private place(next: number, playersLeft: number): void {
    if (next === this.order.length) {
      this.keepIfBetter();
      return;
    }
    const { shapes, seated } = this;
    const ticket = this.order[next]!;
    const size = this.judge.pool.sizes[ticket]!;
    const first = this.emptiestTeam();
    for (let turn = 0; turn < shapes.length && this.cost > 0 && this.effort.steps <= this.stopAtStep; turn++) {
      const team = (first + turn) % shapes.length;
      if (seated[team]! + size > shapes[team]!.size || this.hasEmptyTwin(team)) continue;
      this.effort.steps++;
      this.add(team, ticket);
      if ((this.full || this.missingPlayers() <= playersLeft - size) && this.accepts(team, ticket)) {
        this.place(next + 1, playersLeft - size);
      }
      this.remove(team, ticket);
    }
  }

  /** The team with the smallest share of its seats taken; among those, the weakest. */
  private emptiestTeam(): number {
    const { shapes, seated } = this;
    const totals = this.totals[0];
    let best = 0;
    for (let team = 1; team < shapes.length; team++) {
      const fuller = seated[team]! * shapes[best]!.size - seated[best]! * shapes[team]!.size;
      if (fuller < 0 || (fuller === 0 && totals && totals[team]! < totals[best]!)) best = team;
    }
    return best;
  }

  /** Of two empty teams of one shape, only the first is worth trying. */
  private hasEmptyTwin(team: number): boolean {
    if (team === 0 || this.seated[team]! > 0 || this.seated[team - 1]! > 0) return false;
    const shape = this.shapes[team]!;
    const previous = this.shapes[team - 1]!;
    return shape.size === previous.size && shape.minSize === previous.minSize;
  }

  private missingPlayers(): number {
    return this.shapes.reduce((sum, { minSize }, team) => sum + Math.max(0, minSize - this.seated[team]!), 0);
  }

  private add(team: number, ticket: number): void {
    this.teams[team]!.push(ticket);
    this.count(team, ticket, 1);
  }

  private remove(team: number, ticket: number): void {
    const members = this.teams[team]!;
    const last = members.pop()!;
    if (last !== ticket) members[members.indexOf(ticket)] = last;
    this.count(team, ticket, -1);
  }

  private count(team: number, ticket: number, sign: 1 | -1): void {
    const { balances, pool } = this.judge;
    this.seated[team]! += sign * pool.sizes[ticket]!;
    for (let rule = 0; rule < balances.length; rule++) {
      const totals = this.totals[rule]!;
      // An empty team starts again from 0, so that rounding does not carry over from group to group.
      totals[team] = this.seated[team] === 0 ? 0 : totals[team]! + sign * (balances[rule]!.part.totals[ticket]! || 0);
    }
  }

  private accepts(team: number, ticket: number): boolean {
    const { teams, stage } = this;
    for (const staffs of this.staffs) if (!staffs(teams[team]!, this.shapes[team]!.size, stage)) return false;
    for (const opposes of this.opposes) {
      if (!teams.every((rivals, at) => at === team || rivals.every((rival) => opposes(ticket, rival, stage))))
        return false;
    }
    return true;
  }

  private keepIfBetter(): boolean {
    const cost = this.balanceCost() + (this.full ? 0 : this.shortCost());
    if (!(cost < this.cost)) return false;
    this.cost = cost;
    this.best = this.teams.map((team) => team.slice());
    return true;
  }

  /** A breach costs more the larger it is, so that swaps can work their way back inside the limit. */
  private balanceCost(): number {
    const { balances } = this.judge;
    let cost = 0;
    for (let rule = 0; rule < balances.length; rule++) {
      const totals = this.totals[rule]!;
      let lowest = Infinity;
      let highest = -Infinity;
      for (let team = 0; team < totals.length; team++) {
        const mean = totals[team]! / this.seated[team]!;
        lowest = Math.min(lowest, mean);
        highest = Math.max(highest, mean);
      }
      const { part, weights } = balances[rule]!;
      const excess = highest - lowest - part.max[this.stage]!;
      cost +=
        excess > ROUNDING ? BREACH_COST * (1 + excess) : Math.min(1e15, weights[this.stage]! * (highest - lowest));
    }
    return cost;
  }

  private shortCost(): number {
    const { teams, seated, shapes, stage } = this;
    const isStaffed = (members: Group, team: number): boolean =>
      this.staffs.every((staffs) => staffs(members, seated[team]!, stage));
    if (!teams.every(isStaffed)) return Infinity;
    const shares = shapes.map(({ size }, team) => seated[team]! / size);
    return UNEVEN_SEAT_COST * this.judge.pool.layout.largestTeam * (Math.max(...shares) - Math.min(...shares));
  }

  private improveBySwaps(): void {
    const { order } = this;
    const { sizes } = this.judge.pool;
    const teamOf = order.map((ticket) => this.best.findIndex((team) => team.includes(ticket)));
    const swap = (a: number, b: number): void => {
      const teamA = teamOf[a]!;
      const teamB = teamOf[b]!;
      this.remove(teamA, order[a]!);
      this.remove(teamB, order[b]!);
      this.add((teamOf[a] = teamB), order[a]!);
      this.add((teamOf[b] = teamA), order[b]!);
    };
    order.forEach((ticket, at) => this.add(teamOf[at]!, ticket));
    for (let before = Infinity; this.cost < before && this.cost > 0;) {
      before = this.cost;
      for (let a = 0; a < order.length; a++) {
        for (let b = a + 1; b < order.length && sizes[order[a]!] === sizes[order[b]!]; b++) {
          if (teamOf[a] === teamOf[b]) continue;
          this.effort.steps += 2;
          swap(a, b);
          const allowed = this.accepts(teamOf[a]!, order[a]!) && this.accepts(teamOf[b]!, order[b]!);
          if (!allowed || !this.keepIfBetter()) swap(a, b);
        }
      }
    }
    order.forEach((ticket, at) => this.remove(teamOf[at]!, ticket));
  }
}
