import type { Group, Quota } from "../../rules/rule-type";
import { rangeOf } from "../../rules/ticket-values";
import type { Judge } from "../judge";

/**
 * The stretches of the line, each as long as one match may be wide, that hold a ticket and enough candidates for a
 * match. A group must stay within one. Counting all candidates instead would add those below to those above, who cannot
 * meet, and a search would try every mix of them.
 */
export class Stretches {
  /** For each candidate, the first and last stretch that holds it; the last is the lower if none does. */
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  /** For each size of the growing group, the stretches that hold all of it. */
  private readonly shared = { first: [0], last: [0] };
  private applies = false;

  constructor(private readonly judge: Judge) {
    this.first = new Int32Array(judge.pool.count);
    this.last = new Int32Array(judge.pool.count);
  }

  /** Starts a search, and returns the candidates that lie in some stretch. */
  reset(anchor: number, candidates: Group, stage: number, fewestPlayers: number, quotas: readonly Quota[]): Group {
    const { first, last } = this;
    const { axis, pool } = this.judge;
    const { values } = axis;
    const reach = axis.reach[stage]!;
    this.applies = rangeOf(values, candidates) > reach;
    if (!this.applies) return candidates;

    const row = [anchor, ...candidates].sort((a, b) => values[a]! - values[b]!);
    const counts = [pool.sizes, ...quotas.map((quota) => quota.counts)];
    const missing = [fewestPlayers, ...quotas.map(({ least }) => least * pool.layout.teams.length)];
    const count = (ticket: number, sign: number): void => {
      for (let at = 0; at < counts.length; at++) missing[at]! -= sign * counts[at]![ticket]!;
    };
    let stretches = 0;
    for (let start = 0, end = 0; start < row.length; start++) {
      for (; end < row.length && !(values[row[end]!]! - values[row[start]!]! > reach); end++) {
        count(row[end]!, 1);
        first[row[end]!] = stretches;
      }
      if (missing.every((players) => players <= 0)) stretches++;
      last[row[start]!] = stretches - 1;
      count(row[start]!, -1);
    }
    this.shared.first[0] = first[anchor]!;
    this.shared.last[0] = last[anchor]!;
    return candidates.filter((ticket) => this.add(ticket, 1));
  }

  /** Notes the ticket at this place of the group, and returns whether one stretch still holds the group. */
  add(ticket: number, place: number): boolean {
    if (!this.applies) return true;
    const { first, last } = this.shared;
    first[place] = Math.max(first[place - 1]!, this.first[ticket]!);
    last[place] = Math.min(last[place - 1]!, this.last[ticket]!);
    return first[place] <= last[place];
  }
}
