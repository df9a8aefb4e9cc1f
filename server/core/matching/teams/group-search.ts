import type { Check, Group } from "../../rules/rule-type";
import type { Judge } from "../judge";
import { Arranger, type Effort } from "./arranger";
import { Lineup } from "./lineup";
import { OpenSlots } from "./open-slots";
import { Quotas } from "./quotas";
import { Repair } from "./repair";
import { Seating } from "./seating";
import { Stretches } from "./stretches";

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
  /** Whether the caller wants every match once, rather than some match soon. */
  listsAll?: boolean;
}

/** A full match is better than any short one, whatever else they cost. */
const EMPTY_SEAT_COST = 1e9;
/** One group that is hard to split may take this share of the steps that its search has left. */
const ARRANGING_SHARE = 1 / 8;
/** After this many groups that cannot be split, a search tries to repair one. */
const SPLITS_BEFORE_REPAIR = 12;

/**
 * Finds the matches that hold one ticket. It adds candidates in the order given, those for open slots first, drops
 * those that no longer fit after each, and backs up when the rest cannot fill the teams.
 */
export class GroupSearch {
  readonly effort: Effort = { steps: 0 };
  readonly quotas: Quotas;
  readonly repair: Repair;

  private readonly arranger: Arranger;
  private readonly stretches: Stretches;
  private readonly openSlots: OpenSlots;
  private readonly fullSeating: Seating;
  private readonly shortSeating: Seating;
  private readonly joinChecks: NonNullable<Check["joins"]>[];
  /** Marks the candidates that the levels above have tried already. */
  private readonly tried: Uint8Array;
  private group: number[] = [];
  private candidates: Group = [];
  private stage = 0;
  private fewestPlayers = 0;
  private stopAtStep = 0;
  private onMatch: (match: Match) => boolean = () => true;
  /** Whether this search may still repair a group with other candidates, and what tells it when to. */
  private mayRepair = false;
  private failedSplits = 0;
  private largestGroup: Group = [];

  constructor(private readonly judge: Judge) {
    const { teams } = judge.pool.layout;
    const capacities = teams.map((team) => team.size);
    this.quotas = new Quotas(judge);
    const lineup = new Lineup(judge, this.quotas);
    this.arranger = new Arranger(judge, lineup, this.effort);
    this.repair = new Repair(judge, lineup, this.effort, (group, stage) => this.joins(group, stage));
    this.openSlots = new OpenSlots(this.quotas, teams.length);
    this.stretches = new Stretches(judge);
    this.fullSeating = new Seating(capacities, capacities);
    this.shortSeating = new Seating(
      capacities,
      teams.map((team) => team.minSize),
    );
    this.joinChecks = judge.checks.flatMap(({ joins, quotasDecide }) => (joins && !quotasDecide ? [joins] : []));
    this.tried = new Uint8Array(judge.pool.count);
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
    this.mayRepair = !terms.listsAll;
    this.failedSplits = 0;
    this.largestGroup = [];
    this.openSlots.reset(stage);
    this.openSlots.count(anchor, 1);
    this.candidates = this.stretches.reset(anchor, candidates, stage, this.fewestPlayers, this.quotas.at(stage));
    if (this.candidates !== candidates) this.effort.steps += 4 * candidates.length;
    if (this.joins(this.group, stage) && this.canComplete(this.candidates, sizes[anchor]!)) {
      this.grow(this.candidates, sizes[anchor]!);
    }
    if (this.effort.steps <= this.stopAtStep) return true;
    const repaired = this.mayRepair && this.largestGroup.length > 0 && this.repairWithOthers(this.largestGroup);
    if (repaired) onMatch(repaired);
    return false;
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
    if (!this.quotas.areMetBy(members, stage)) {
      this.effort.steps += members.length;
      return null;
    }
    const group: number[] = [];
    for (const ticket of members) {
      this.effort.steps += 1 + group.length;
      if (!judge.admits(ticket, stage) || !group.every((other) => judge.pairs(ticket, other, stage))) return null;
      group.push(ticket);
      if (!this.joins(group, stage)) return null;
    }
    return this.arranger.arrange(group, stage, 0) ? this.arranged(stage, group) : null;
  }

  private joins(group: Group, stage: number): boolean {
    const checks = this.joinChecks;
    for (let at = 0; at < checks.length; at++) if (!checks[at]!(group, stage)) return false;
    return true;
  }

  /** Returns true to end the search. */
  private grow(candidates: Group, players: number): boolean {
    const { group, stage, openSlots, tried } = this;
    const { sizes, layout } = this.judge.pool;
    let available = 0;
    for (let at = 0; at < candidates.length; at++) available += sizes[candidates[at]!]!;
    const turns = openSlots.nextTurns(candidates);
    if (turns !== candidates) this.effort.steps += 2 * candidates.length;

    let ended = false;
    let at = 0;
    for (; at < turns.length && !ended && players + available >= this.fewestPlayers; at++) {
      if (this.effort.steps > this.stopAtStep) break;
      const ticket = turns[at]!;
      const grown = players + sizes[ticket]!;
      const room = layout.maxPlayers - grown;
      available -= sizes[ticket]!;
      tried[ticket] = 1;
      if (room < 0 || !openSlots.fitAfter(ticket, room) || !this.stretches.add(ticket, group.length)) continue;
      this.effort.steps += group.length;
      group.push(ticket);
      openSlots.count(ticket, 1);
      const from = turns === candidates ? at + 1 : 0;
      const rest = this.joins(group, stage) ? this.narrow(candidates, from, ticket, room) : null;
      ended = rest !== null && this.canComplete(rest, grown) && this.grow(rest, grown);
      openSlots.count(ticket, -1);
      group.pop();
    }
    while (at > 0) tried[turns[--at]!] = 0;
    if (ended) return true;
    if (this.mayRepair && turns.length > 0 && group.length > this.largestGroup.length) this.largestGroup = [...group];
    // A short match is offered only after every larger one that holds it.
    const isWhole = players >= this.fewestPlayers && openSlots.areFilled() && this.setsStage(group);
    const match = isWhole ? this.arrangeGroup() : null;
    if (match) this.mayRepair = false;
    return (match !== null && this.onMatch(match)) || this.effort.steps > this.stopAtStep;
  }

  /** The untried candidates that can still join once `ticket` has. */
  private narrow(candidates: Group, from: number, ticket: number, room: number): Group {
    const { judge, stage, tried } = this;
    const { sizes } = judge.pool;
    const rest: number[] = [];
    if (room === 0) return rest;
    for (let at = from; at < candidates.length; at++) {
      const other = candidates[at]!;
      if (sizes[other]! <= room && tried[other] === 0 && judge.pairs(ticket, other, stage)) rest.push(other);
    }
    this.effort.steps += candidates.length - from + 1;
    return rest;
  }

  private canComplete(rest: Group, players: number): boolean {
    const { group } = this;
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
    return true;
  }

  /** A match is at a stage only if one of its tickets is. */
  private setsStage(tickets: Group): boolean {
    const { stage } = this.judge.pool;
    for (let at = 0; at < tickets.length; at++) if (stage[tickets[at]!] === this.stage) return true;
    return false;
  }

  private arrangeGroup(): Match | null {
    const { arranger, group, stage } = this;
    if (arranger.arrange(group, stage, (this.stopAtStep - this.effort.steps) * ARRANGING_SHARE)) {
      return this.arranged(stage, group);
    }
    if (this.mayRepair && (!arranger.triedAll || ++this.failedSplits === SPLITS_BEFORE_REPAIR)) {
      return this.repairWithOthers(group);
    }
    return arranger.triedAll ? null : this.repaired(group, []);
  }

  /** Backing up changes the last tickets of a group, and takes too long when the trouble lies with an early one. */
  private repairWithOthers(group: Group): Match | null {
    const members = new Set(group);
    this.mayRepair = false;
    return this.repaired(
      group,
      this.candidates.filter((ticket) => !members.has(ticket)),
    );
  }

  private repaired(group: Group, others: Group): Match | null {
    const { stage } = this;
    const short = this.fewestPlayers < this.judge.pool.layout.maxPlayers;
    const steps = (this.stopAtStep - this.effort.steps) * ARRANGING_SHARE;
    const teams = this.repair.run(group, others, { stage, short, steps });
    if (!teams) return null;
    const members = teams.flat();
    return this.setsStage(members) && this.arranger.arrange(members, stage, 0, teams)
      ? this.arranged(stage, members)
      : null;
  }

  /** The match that the arranger has just found. */
  private arranged(stage: number, group: Group): Match {
    const { arranger, judge } = this;
    const emptySeats = group.reduce((left, ticket) => left - judge.pool.sizes[ticket]!, judge.pool.layout.maxPlayers);
    const cost = judge.cost(group, stage) + arranger.cost + EMPTY_SEAT_COST * emptySeats;
    return { members: group.slice(), teams: arranger.best, stage, cost };
  }
}

function tally(bySize: number[], tickets: Group, sizes: Int32Array): void {
  for (let size = 0; size < bySize.length; size++) bySize[size] = 0;
  for (let at = 0; at < tickets.length; at++) bySize[sizes[tickets[at]!]!]!++;
}
