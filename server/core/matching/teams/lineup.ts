import type { Check, Group, Quota } from "../../rules/rule-type";
import type { Judge } from "../judge";
import type { TeamShape } from "../layout";
import type { Quotas } from "./quotas";

/** Sums of fractions differ in their last digits with the order of adding. */
export const ROUNDING = 1e-9;

/** Teams in the making, with the sums that the rules ask about. */
export class Lineup {
  readonly shapes: readonly TeamShape[];
  readonly teams: number[][];
  readonly seated: number[];
  /** For each balance rule, each team's total. */
  readonly totals: number[][];
  stage = 0;
  quotas: readonly Quota[] = [];
  /** For each quota, what all teams together still lack. */
  readonly lacking: number[] = [];

  /** For each team, what it lacks of each quota; below 0 for a surplus. */
  private readonly missing: number[][];
  private readonly opposes: NonNullable<Check["opposes"]>[];
  private readonly staffs: NonNullable<Check["staffs"]>[];

  constructor(
    private readonly judge: Judge,
    private readonly source: Quotas,
  ) {
    this.shapes = judge.pool.layout.teams;
    this.teams = this.shapes.map(() => []);
    this.seated = this.shapes.map(() => 0);
    this.totals = judge.balances.map(() => this.shapes.map(() => 0));
    this.missing = this.shapes.map(() => []);
    this.opposes = judge.parts("opposes");
    this.staffs = judge.checks.flatMap(({ staffs, quotasDecide }) => (staffs && !quotasDecide ? [staffs] : []));
  }

  /** Starts again with these teams, or with empty ones. */
  reset(stage: number, teams: readonly Group[] = []): void {
    const quotas = (this.quotas = this.source.at(stage));
    this.stage = stage;
    for (let at = 0; at < quotas.length; at++) this.lacking[at] = quotas[at]!.least * this.teams.length;
    for (let team = 0; team < this.teams.length; team++) {
      if (this.seated[team]! > 0) this.teams[team] = [];
      this.seated[team] = 0;
      for (const totals of this.totals) totals[team] = 0;
      for (let at = 0; at < quotas.length; at++) this.missing[team]![at] = quotas[at]!.least;
    }
    teams.forEach((members, team) => members.forEach((ticket) => this.add(team, ticket)));
  }

  copyTeams(): number[][] {
    return this.teams.map((team) => team.slice());
  }

  add(team: number, ticket: number): void {
    const { balances } = this.judge;
    this.teams[team]!.push(ticket);
    this.count(team, ticket, 1);
    for (let rule = 0; rule < balances.length; rule++) {
      this.totals[rule]![team]! += balances[rule]!.part.totals[ticket]! || 0;
    }
  }

  remove(team: number, ticket: number): void {
    const { balances } = this.judge;
    const members = this.teams[team]!;
    const last = members.pop()!;
    if (last !== ticket) members[members.indexOf(ticket)] = last;
    this.count(team, ticket, -1);
    // Added up afresh: subtracting leaves a rounding error, which builds up and can pass for an improvement.
    for (let rule = 0; rule < balances.length; rule++) {
      const values = balances[rule]!.part.totals;
      let total = 0;
      for (let at = 0; at < members.length; at++) total += values[members[at]!]! || 0;
      this.totals[rule]![team] = total;
    }
  }

  /** Highest minus lowest team mean. Infinity if the values are too large to add up. */
  gap(rule: number): number {
    const totals = this.totals[rule]!;
    let lowest = Infinity;
    let highest = -Infinity;
    for (let team = 0; team < totals.length; team++) {
      const mean = totals[team]! / this.seated[team]!;
      lowest = Math.min(lowest, mean);
      highest = Math.max(highest, mean);
    }
    return highest - lowest >= 0 ? highest - lowest : Infinity;
  }

  /** The fewest players that a team must gain to meet its quotas. */
  openSlots(team: number): number {
    const missing = this.missing[team]!;
    let most = 0;
    for (let at = 0; at < this.quotas.length; at++) if (missing[at]! > most) most = missing[at]!;
    return most;
  }

  /** Whether a team would have a seat for each open slot once this ticket has joined. */
  leavesRoomForSlots(team: number, ticket: number): boolean {
    const { quotas } = this;
    const missing = this.missing[team]!;
    const seats = this.shapes[team]!.size - this.seated[team]! - this.judge.pool.sizes[ticket]!;
    for (let at = 0; at < quotas.length; at++) {
      if (missing[at]! > seats && missing[at]! - quotas[at]!.counts[ticket]! > seats) return false;
    }
    return true;
  }

  /** Whether a team still meets its quotas with one ticket in the place of another. */
  canReplace(team: number, leaving: number, joining: number): boolean {
    const missing = this.missing[team]!;
    for (let at = 0; at < this.quotas.length; at++) {
      const { counts } = this.quotas[at]!;
      if (missing[at]! + counts[leaving]! - counts[joining]! > 0) return false;
    }
    return true;
  }

  /** Whether the rules that quotas do not cover let a team end with `seats` players. */
  isStaffed(team: number, seats: number): boolean {
    for (const staffs of this.staffs) if (!staffs(this.teams[team]!, seats, this.stage)) return false;
    return true;
  }

  /** How many tickets of other teams this one must not play against. */
  barredRivals(team: number, ticket: number): number {
    let barred = 0;
    for (const opposes of this.opposes) {
      for (let other = 0; other < this.teams.length; other++) {
        if (other !== team) for (const rival of this.teams[other]!) if (!opposes(ticket, rival, this.stage)) barred++;
      }
    }
    return barred;
  }

  private count(team: number, ticket: number, sign: 1 | -1): void {
    const missing = this.missing[team]!;
    this.seated[team]! += sign * this.judge.pool.sizes[ticket]!;
    for (let at = 0; at < this.quotas.length; at++) {
      const before = missing[at]!;
      const after = (missing[at] = before - sign * this.quotas[at]!.counts[ticket]!);
      this.lacking[at]! += (after > 0 ? after : 0) - (before > 0 ? before : 0);
    }
  }
}
