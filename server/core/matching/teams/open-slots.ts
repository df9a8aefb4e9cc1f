import type { Group, Quota } from "../../rules/rule-type";
import { countIn, type Quotas } from "./quotas";

/** What a growing group still lacks of each quota, over all its teams, and so whom its search should try next. */
export class OpenSlots {
  private quotas: readonly Quota[] = [];
  private missing: number[] = [];
  /** The places in `quotas` of those that are scarce, scarcest first. */
  private scarce: number[] = [];

  constructor(
    private readonly source: Quotas,
    private readonly teams: number,
  ) {}

  reset(stage: number): void {
    this.quotas = this.source.at(stage);
    this.missing = this.quotas.map(({ least }) => least * this.teams);
    this.scarce = this.source.scarce.map((quota) => this.quotas.indexOf(quota)).filter((at) => at >= 0);
  }

  count(ticket: number, sign: 1 | -1): void {
    for (let at = 0; at < this.quotas.length; at++) this.missing[at]! -= sign * this.quotas[at]!.counts[ticket]!;
  }

  areFilled(): boolean {
    return this.missing.every((missing) => missing <= 0);
  }

  /** Whether the slots that are open once this ticket has joined fit into `seats`. */
  fitAfter(ticket: number, seats: number): boolean {
    const { quotas, missing } = this;
    for (let at = 0; at < quotas.length; at++) if (missing[at]! - quotas[at]!.counts[ticket]! > seats) return false;
    return true;
  }

  /**
   * The candidates to try, such that every match holds one of them. While slots are open, these are for the slot with
   * the fewest candidates, and there are none if it has too few. Those who would waste a scarce role come last.
   */
  nextTurns(candidates: Group): Group {
    const { quotas, missing } = this;
    let tightest = -1;
    let lowestShare = Infinity;
    for (let at = 0; at < quotas.length; at++) {
      const share = missing[at]! > 0 ? countIn(quotas[at]!, candidates) / missing[at]! : Infinity;
      if (share < 1) return [];
      if (share >= lowestShare) continue;
      tightest = at;
      lowestShare = share;
    }
    if (tightest < 0) return this.thriftyFirst(candidates);

    const { counts } = quotas[tightest]!;
    const holders = this.thriftyFirst(candidates.filter((ticket) => counts[ticket]! > 0));
    // A search that has passed over too many of them cannot fill the slots with the rest.
    let end = holders.length;
    for (let brought = 0; brought < missing[tightest]!;) brought += counts[holders[--end]!]!;
    return holders.slice(0, end + 1);
  }

  private thriftyFirst(tickets: Group): Group {
    if (this.scarce.length === 0) return tickets;
    const byWaste: number[][] = [];
    for (const ticket of tickets) (byWaste[this.waste(ticket)] ??= []).push(ticket);
    return byWaste.length <= 1 ? tickets : ([] as number[]).concat(...byWaste.filter(Boolean));
  }

  /** 0 for a ticket that brings no more of any scarce quota than is missing, and higher the scarcer that quota is. */
  private waste(ticket: number): number {
    const { scarce, quotas, missing } = this;
    for (let rank = 0; rank < scarce.length; rank++) {
      const at = scarce[rank]!;
      if (quotas[at]!.counts[ticket]! > Math.max(0, missing[at]!)) return scarce.length - rank;
    }
    return 0;
  }
}
