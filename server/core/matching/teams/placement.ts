import type { Group } from "../../rules/rule-type";
import type { Pool } from "../pool";
import type { Match } from "./group-search";

const costOf = (matches: readonly Match[]): number => matches.reduce((sum, match) => sum + match.cost, 0);

/** The matches of one section so far. It takes only changes that serve the matcher's aims. */
export class Placement {
  readonly matches = new Set<Match>();
  private readonly byTicket = new Map<number, Match>();

  constructor(
    private readonly pool: Pool,
    matches: readonly Match[],
  ) {
    this.add(matches);
  }

  matchOf(ticket: number): Match | undefined {
    return this.byTicket.get(ticket);
  }

  /** Replaces matches if that serves longer waits, or else more players, or else costs less. */
  replaceIfBetter(before: readonly Match[], after: readonly Match[]): boolean {
    const gain = this.comparePlaced(
      after.flatMap((match) => match.members),
      before.flatMap((match) => match.members),
    );
    if (gain < 0 || (gain === 0 && costOf(after) >= costOf(before) * (1 - 1e-12))) return false;
    for (const match of before) {
      this.matches.delete(match);
      for (const ticket of match.members) this.byTicket.delete(ticket);
    }
    this.add(after);
    return true;
  }

  private add(matches: readonly Match[]): void {
    for (const match of matches) {
      this.matches.add(match);
      for (const ticket of match.members) this.byTicket.set(ticket, match);
    }
  }

  /** How many more players `ours` places, at the earliest time of arrival where the two differ. */
  private comparePlaced(ours: Group, theirs: Group): number {
    const { sinceMs, sizes } = this.pool;
    const gains = new Map<number, number>();
    for (const ticket of ours) gains.set(sinceMs[ticket]!, (gains.get(sinceMs[ticket]!) ?? 0) + sizes[ticket]!);
    for (const ticket of theirs) gains.set(sinceMs[ticket]!, (gains.get(sinceMs[ticket]!) ?? 0) - sizes[ticket]!);
    let earliestMs = Infinity;
    for (const [arrivalMs, gain] of gains) if (gain !== 0 && arrivalMs < earliestMs) earliestMs = arrivalMs;
    return gains.get(earliestMs) ?? 0;
  }
}
