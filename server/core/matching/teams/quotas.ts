import type { Check, Group, Quota } from "../../rules/rule-type";
import type { Judge } from "../judge";

export function countIn({ counts }: Quota, tickets: Group): number {
  let sum = 0;
  for (let at = 0; at < tickets.length; at++) sum += counts[tickets[at]!]!;
  return sum;
}

/** The quotas of all of a queue's rules, by stage. */
export class Quotas {
  /** The quotas that the current section can barely fill, scarcest first. A search saves their holders for those slots. */
  scarce: readonly Quota[] = [];

  private readonly sources: NonNullable<Check["quotas"]>[];
  private readonly byStage: (readonly Quota[])[] = [];

  constructor(readonly judge: Judge) {
    this.sources = judge.parts("quotas");
  }

  at(stage: number): readonly Quota[] {
    return (this.byStage[stage] ??= this.sources.flatMap((quotasAt) => quotasAt(stage)));
  }

  /** Whether these tickets bring enough for every team of a match, however they are then split. */
  areMetBy(tickets: Group, stage: number): boolean {
    const teams = this.judge.pool.layout.teams.length;
    return this.at(stage).every((quota) => countIn(quota, tickets) >= quota.least * teams);
  }
}

/** Counts what the candidates for one match bring. Plenty is 1.5 times what it needs, to leave the search a choice. */
export class Wanted {
  private readonly found: number[];
  private belowPlenty: number;

  constructor(
    private readonly quotas: readonly Quota[],
    private readonly teams: number,
  ) {
    this.found = quotas.map(() => 0);
    this.belowPlenty = quotas.length;
  }

  add(ticket: number): void {
    for (let at = 0; at < this.quotas.length && this.belowPlenty > 0; at++) {
      if (!this.isBelowPlenty(at)) continue;
      this.found[at]! += this.quotas[at]!.counts[ticket]!;
      if (!this.isBelowPlenty(at)) this.belowPlenty--;
    }
  }

  wants(ticket: number): boolean {
    for (let at = 0; at < this.quotas.length; at++) {
      if (this.isBelowPlenty(at) && this.quotas[at]!.counts[ticket]! > 0) return true;
    }
    return false;
  }

  hasPlenty(): boolean {
    return this.belowPlenty === 0;
  }

  hasEnough(): boolean {
    return this.quotas.every(({ least }, at) => this.found[at]! >= least * this.teams);
  }

  private isBelowPlenty(at: number): boolean {
    return this.found[at]! < 1.5 * this.quotas[at]!.least * this.teams + 2;
  }
}
