import type { Group } from "../../rules/rule-type";
import type { Judge } from "../judge";
import type { Effort } from "./arranger";
import { ROUNDING, type Lineup } from "./lineup";

export interface RepairTerms {
  stage: number;
  short: boolean;
  /** The steps that the calling search can spare. A repair may add half of what is left in the pass's reserve. */
  steps: number;
}

/** In place of a team: the candidates that are not in the group. */
const OUTSIDE = -1;
const STEPS_PER_MOVE = 10;
/** The reserve of a pass, for each two seats of a match. */
const RESERVE_STEPS = 400;
/** One exchange moves at most this many tickets. */
const MOST_MOVED = 12;
/** How much worse an exchange may be and still be kept, as a share of the faults. Without it a repair gets stuck. */
const TOLERANCE = 0.08;

/**
 * Makes legal teams of a group that trying splits in order could not settle. It seats everybody, counts the faults
 * (seats, slots, rivals, balance), and tries random exchanges between a faulty team and another, or the tickets outside
 * the group, until none is left. The random numbers are seeded, so a pass is repeatable.
 */
export class Repair {
  /** True while a section's first matches are sought: a repair may then use the reserve, and drop any ticket. */
  anyMatchWillDo = true;

  private readonly fullReserve: number;
  private reserve: number;
  private wasRefilled = false;
  private seed = 0x2545f491;
  private short = false;
  private anchor = 0;
  private others: number[] = [];
  /** For each balance rule, the excess between two teams that counts as one fault. */
  private units: number[] = [];

  constructor(
    private readonly judge: Judge,
    private readonly lineup: Lineup,
    private readonly effort: Effort,
    private readonly joins: (group: Group, stage: number) => boolean,
  ) {
    this.reserve = this.fullReserve = RESERVE_STEPS * judge.pool.layout.maxPlayers ** 2;
  }

  /** Once in a pass, fills up a reserve that is nearly spent. Returns whether it did. */
  refill(): boolean {
    if (this.wasRefilled || this.reserve > this.fullReserve / 4) return false;
    this.reserve = this.fullReserve;
    return (this.wasRefilled = true);
  }

  /** Legal teams, as a rule with the group's first ticket, or null. `others` may come in, and the first are tried most. */
  run(group: Group, others: Group, { stage, short, steps }: RepairTerms): number[][] | null {
    const { lineup, effort } = this;
    const own = Math.max(0, steps);
    const allowed = own + (this.anyMatchWillDo ? this.reserve / 2 : 0);
    if (allowed < STEPS_PER_MOVE * group.length) return null;
    const firstStep = effort.steps;
    this.short = short;
    this.anchor = group[0]!;
    this.others = [...others];
    this.seatEverybody(group, stage);

    const teams = lineup.teams.length;
    let team = 0;
    let faults = this.countFaults();
    for (let moves = 0; faults > 0 && effort.steps < firstStep + allowed; moves++) {
      effort.steps += STEPS_PER_MOVE + (lineup.teams[team]!.length >> 1);
      if (moves % 4 === 0) team = this.nextFaulty(team);
      // The group was chosen for its waits or ratings, so the first exchanges bring in no ticket from outside.
      const asksOthers = others.length > 0 && (teams === 1 || (moves > 4 * group.length && this.random() < 0.3));
      if (teams === 1 && !asksOthers) break;
      const other = asksOthers ? OUTSIDE : (team + 1 + this.below(teams - 1)) % teams;
      const change = this.tryExchange(team, other, -TOLERANCE * Math.min(2, faults) * Math.log(this.random()));
      if (change !== 0) faults = faults + change < 1e-6 ? this.countFaults() : faults + change;
    }
    this.reserve -= Math.max(0, effort.steps - firstStep - own);
    return faults === 0 ? lineup.copyTeams() : null;
  }

  /** Largest party first, each to the team with the most room, even if that is too little. */
  private seatEverybody(group: Group, stage: number): void {
    const { lineup, judge } = this;
    const { sizes, layout } = judge.pool;
    const roomIn = (team: number): number => lineup.shapes[team]!.size - lineup.seated[team]!;
    lineup.reset(stage);
    for (const ticket of group.toSorted((a, b) => sizes[b]! - sizes[a]!)) {
      lineup.add(
        lineup.teams.reduce((best, _, team) => (roomIn(team) > roomIn(best) ? team : best), 0),
        ticket,
      );
    }
    this.units = judge.balances.map(({ part }) => {
      const means = group.map((ticket) => (part.totals[ticket]! || 0) / sizes[ticket]!);
      const range = Math.max(...means) - Math.min(...means) || 1;
      return (range * layout.teams.length) / (2 * layout.largestTeam);
    });
  }

  /** Returns by how much the faults changed; 0 if it left the teams as they were. */
  private tryExchange(team: number, other: number, tolerated: number): number {
    const [given, taken] = this.chooseExchange(team, other);
    if (other === OUTSIDE && !this.anyMatchWillDo && given.includes(this.anchor)) return 0;
    const before = this.faultsAround(team, given, other, taken);
    const seatedBefore = this.lineup.seated[team]!;
    this.exchange(team, given, other, taken);
    const change = this.faultsAround(team, taken, other, given) - before;
    const losesPlayers = other === OUTSIDE && this.lineup.seated[team]! < seatedBefore;
    if (!(losesPlayers ? change < 0 : change <= tolerated) || (other === OUTSIDE && !this.canJoin(taken))) {
      this.exchange(team, taken, other, given);
      return 0;
    }
    if (other === OUTSIDE) {
      for (const ticket of taken) this.others.splice(this.others.indexOf(ticket), 1);
      this.others.unshift(...given);
    }
    return change;
  }

  /** A ticket or two from each side, and more until the teams' sizes fit no worse than before. */
  private chooseExchange(team: number, other: number): [given: number[], taken: number[]] {
    const { sizes } = this.judge.pool;
    const given: number[] = [];
    const taken: number[] = [];
    const draw = (side: number, drawn: number[]): number => {
      const from = side === OUTSIDE ? this.others : this.lineup.teams[side]!;
      const ticket = from[this.below(side === OUTSIDE ? 1 + this.below(from.length) : from.length)];
      if (ticket === undefined || drawn.includes(ticket)) return 0;
      drawn.push(ticket);
      return sizes[ticket]!;
    };
    const kind = this.random();
    let gained = (kind > 0.1 ? draw(other, taken) : 0) - (kind < 0.9 ? draw(team, given) : 0);
    if (kind > 0.4 && kind < 0.6) gained += draw(other, taken) - draw(team, given);
    const misfit = this.misfit(team, 0) + this.misfit(other, 0);
    for (
      let draws = 0;
      draws < MOST_MOVED && this.misfit(team, gained) + this.misfit(other, -gained) > misfit;
      draws++
    ) {
      gained += gained < 0 ? draw(other, taken) : -draw(team, given);
    }
    return [given, taken];
  }

  private exchange(team: number, given: Group, other: number, taken: Group): void {
    const { lineup } = this;
    for (const ticket of given) lineup.remove(team, ticket);
    for (const ticket of taken) lineup.add(team, ticket);
    if (other === OUTSIDE) return;
    for (const ticket of taken) lineup.remove(other, ticket);
    for (const ticket of given) lineup.add(other, ticket);
  }

  /** Whether tickets that have just come in from outside can be in a match with all the rest. */
  private canJoin(newcomers: Group): boolean {
    const { teams, stage } = this.lineup;
    const group: number[] = [];
    for (const team of teams) for (const ticket of team) if (!newcomers.includes(ticket)) group.push(ticket);
    for (const ticket of newcomers) {
      this.effort.steps += group.length >> 1;
      if (!group.every((other) => this.judge.pairs(ticket, other, stage))) return false;
      group.push(ticket);
      if (!this.joins(group, stage)) return false;
    }
    return true;
  }

  private nextFaulty(after: number): number {
    const { teams } = this.lineup;
    for (let step = 1; step < teams.length; step++) {
      const team = (after + step) % teams.length;
      if (this.faultsAround(team, teams[team]!, OUTSIDE, []) > 0) return team;
    }
    return after;
  }

  private countFaults(): number {
    let faults = 0;
    this.lineup.teams.forEach((members, team) => {
      faults += this.ownFaults(team) + (this.imbalance(team, OUTSIDE) + this.barredRivals(team, members)) / 2;
    });
    return faults;
  }

  /** The faults that an exchange of these tickets between two teams can change. */
  private faultsAround(team: number, ours: Group, other: number, theirs: Group): number {
    const faults = this.ownFaults(team) + this.imbalance(team, OUTSIDE) + this.barredRivals(team, ours);
    if (other === OUTSIDE) return faults;
    return faults + this.ownFaults(other) + this.imbalance(other, team) + this.barredRivals(other, theirs);
  }

  private ownFaults(team: number): number {
    const { lineup } = this;
    const openSlots = lineup.openSlots(team) || (lineup.isStaffed(team, lineup.seated[team]!) ? 0 : 1);
    return this.misfit(team, 0) + openSlots;
  }

  /** The players that a team would have too many or too few, with `gained` more. */
  private misfit(team: number, gained: number): number {
    if (team === OUTSIDE) return 0;
    const { size, minSize } = this.lineup.shapes[team]!;
    const players = this.lineup.seated[team]! + gained;
    return Math.max(0, players - size, (this.short ? minSize : size) - players);
  }

  private barredRivals(team: number, tickets: Group): number {
    let barred = 0;
    for (const ticket of tickets) barred += this.lineup.barredRivals(team, ticket);
    return barred;
  }

  /** How far a team's means are beyond the limits from those of all other teams but one. */
  private imbalance(team: number, except: number): number {
    const { totals, seated, stage } = this.lineup;
    let faults = 0;
    for (let rule = 0; rule < totals.length && seated[team]! > 0; rule++) {
      const max = this.judge.balances[rule]!.part.max[stage]! + ROUNDING;
      const sums = totals[rule]!;
      const mean = sums[team]! / seated[team]!;
      for (let other = 0; other < sums.length && max < Infinity; other++) {
        const excess = Math.abs(sums[other]! / seated[other]! - mean) - max;
        if (excess > 0 && other !== except) faults += excess / this.units[rule]!;
      }
    }
    return faults;
  }

  /** Above 0 and below 1. */
  private random(): number {
    this.seed ^= this.seed << 13;
    this.seed ^= this.seed >>> 17;
    this.seed ^= this.seed << 5;
    return (this.seed >>> 0) / 2 ** 32;
  }

  private below(limit: number): number {
    return Math.floor(this.random() * limit);
  }
}
