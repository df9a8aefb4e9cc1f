import type { Check, Group } from "../../rules/rule-type";
import type { Judge } from "../judge";
import { Arranger, type Effort } from "./arranger";
import { Seating } from "./seating";

export interface Match {
  members: Group;
  teams: readonly Group[];
  stage: number;
  cost: number;
}

export interface SearchTerms {
  stage: number;
  /** Whether a match may be below full size, once its stage allows that. */
  short: boolean;
  steps: number;
}

/** A full match is better than any short one, whatever else they cost. */
const EMPTY_SEAT_COST = 1e9;
/** One group that is hard to split may take this share of the steps that its search has left. */
const ARRANGING_SHARE = 1 / 8;

/**
 * Finds the matches that hold one ticket. It adds candidates in the order given, drops those that no longer fit after
 * each, and backs up when the rest cannot fill the teams.
 */
export class GroupSearch {
  readonly effort: Effort = { steps: 0 };

  private readonly arranger: Arranger;
  private readonly fullSeating: Seating;
  private readonly shortSeating: Seating;
  private readonly supplies: NonNullable<Check["supplies"]>[];
  private group: number[] = [];
  private stage = 0;
  private fewestPlayers = 0;
  private stopAtStep = 0;
  private onMatch: (match: Match) => boolean = () => true;

  constructor(private readonly judge: Judge) {
    const { teams } = judge.pool.layout;
    const capacities = teams.map((team) => team.size);
    this.arranger = new Arranger(judge, this.effort);
    this.fullSeating = new Seating(capacities, capacities);
    this.shortSeating = new Seating(
      capacities,
      teams.map((team) => team.minSize),
    );
    this.supplies = judge.parts("supplies");
  }

  /** Whether a ticket can be in a match at `stage`: it is admitted, and would not move the match to another stage. */
  belongs(ticket: number, stage: number): boolean {
    const { judge } = this;
    return judge.jointStage(judge.pool.stage[ticket]!, stage) === stage && judge.admits(ticket, stage);
  }

  /**
   * Reports matches until `onMatch` returns true. The candidates belong at the stage and pair with the anchor.
   * Returns false if it ran out of steps.
   */
  run(anchor: number, candidates: Group, terms: SearchTerms, onMatch: (match: Match) => boolean): boolean {
    const { layout, sizes } = this.judge.pool;
    const { stage } = terms;
    this.group = [anchor];
    this.stage = stage;
    this.fewestPlayers = terms.short && stage >= this.judge.plan.shortStage ? layout.minPlayers : layout.maxPlayers;
    this.stopAtStep = this.effort.steps + terms.steps;
    this.onMatch = onMatch;
    if (this.judge.joins(this.group, stage) && this.canComplete(candidates, sizes[anchor]!)) {
      this.grow(candidates, sizes[anchor]!);
    }
    return this.effort.steps <= this.stopAtStep;
  }

  /** The match of exactly these tickets, if the rules allow one. */
  matchOf(members: Group): Match | null {
    const { judge } = this;
    const { layout, sizes, stage: stages } = judge.pool;
    const stage = members.reduce((joint, ticket) => judge.jointStage(joint, stages[ticket]!), stages[members[0]!]!);
    const players = members.reduce((sum, ticket) => sum + sizes[ticket]!, 0);
    if (
      players > layout.maxPlayers ||
      players < (stage >= judge.plan.shortStage ? layout.minPlayers : layout.maxPlayers)
    ) {
      return null;
    }
    const group: number[] = [];
    for (const ticket of members) {
      this.effort.steps += 1 + group.length;
      if (!judge.admits(ticket, stage) || !group.every((other) => judge.pairs(ticket, other, stage))) return null;
      group.push(ticket);
      if (!judge.joins(group, stage)) return null;
    }
    return this.arrange(group, stage, players, 0);
  }

  /** Returns true to end the search. */
  private grow(candidates: Group, players: number): boolean {
    const { judge, group, stage } = this;
    const { sizes, layout } = judge.pool;
    let available = 0;
    for (let at = 0; at < candidates.length; at++) available += sizes[candidates[at]!]!;

    for (let at = 0; at < candidates.length && players + available >= this.fewestPlayers; at++) {
      if (this.effort.steps > this.stopAtStep) break;
      const ticket = candidates[at]!;
      const grown = players + sizes[ticket]!;
      available -= sizes[ticket]!;
      if (grown > layout.maxPlayers) continue;
      this.effort.steps += group.length;
      group.push(ticket);
      const rest = judge.joins(group, stage) ? this.narrow(candidates, at, layout.maxPlayers - grown) : null;
      const ended = rest !== null && this.canComplete(rest, grown) && this.grow(rest, grown);
      group.pop();
      if (ended) return true;
    }
    // A short match is offered only after every larger one that holds it.
    const isWhole = players >= this.fewestPlayers && this.setsStage(group);
    const match = isWhole ? this.arrange(group, stage, players, this.stopAtStep - this.effort.steps) : null;
    return (match !== null && this.onMatch(match)) || this.effort.steps > this.stopAtStep;
  }

  /** The candidates after `chosen` that can still join once it has. */
  private narrow(candidates: Group, chosen: number, room: number): Group {
    const { judge, stage } = this;
    const { sizes } = judge.pool;
    const ticket = candidates[chosen]!;
    const rest: number[] = [];
    if (room === 0) return rest;
    for (let at = chosen + 1; at < candidates.length; at++) {
      const other = candidates[at]!;
      if (sizes[other]! <= room && judge.pairs(ticket, other, stage)) rest.push(other);
    }
    this.effort.steps += candidates.length - chosen;
    return rest;
  }

  private canComplete(rest: Group, players: number): boolean {
    const { group, stage } = this;
    const { sizes, layout } = this.judge.pool;
    let reachable = players;
    for (let at = 0; at < rest.length; at++) reachable += sizes[rest[at]!]!;
    if (reachable < this.fewestPlayers || !(this.setsStage(group) || this.setsStage(rest))) return false;

    if (reachable > group.length + rest.length) {
      const seating = this.fewestPlayers === layout.maxPlayers ? this.fullSeating : this.shortSeating;
      tally(seating.required, group, sizes);
      tally(seating.optional, rest, sizes);
      if (!seating.isPossible()) return false;
    }
    for (const supplies of this.supplies) {
      this.effort.steps += rest.length;
      if (!supplies([...group, ...rest], stage)) return false;
    }
    return true;
  }

  /** A match is at a stage only if one of its tickets is. */
  private setsStage(tickets: Group): boolean {
    const { stage } = this.judge.pool;
    for (let at = 0; at < tickets.length; at++) if (stage[tickets[at]!] === this.stage) return true;
    return false;
  }

  private arrange(group: Group, stage: number, players: number, stepsLeft: number): Match | null {
    const { arranger, judge } = this;
    if (!arranger.arrange(group, stage, stepsLeft * ARRANGING_SHARE)) return null;
    const cost = judge.cost(group, stage) + arranger.cost + EMPTY_SEAT_COST * (judge.pool.layout.maxPlayers - players);
    return { members: group.slice(), teams: arranger.best, stage, cost };
  }
}

function tally(bySize: number[], tickets: Group, sizes: Int32Array): void {
  for (let size = 0; size < bySize.length; size++) bySize[size] = 0;
  for (let at = 0; at < tickets.length; at++) bySize[sizes[tickets[at]!]!]!++;
}
