import type { Group } from "../../rules/rule-type";
import type { Judge } from "../judge";
import type { GroupSearch, Match } from "./group-search";

/** The most tickets that `matchExactly` takes: its table has an entry for each subset of them. */
export const EXACT_UP_TO = 14;

interface Option {
  mask: number;
  worth: number;
  match: Match;
}

interface Outcome {
  worth: number;
  cost: number;
  matches: Match[];
}

/** The best set of matches among a few tickets, by trying them all. Null if that takes more than `steps`. */
export function matchExactly(judge: Judge, search: GroupSearch, tickets: Group, steps: number): Match[] | null {
  const stopAtStep = search.effort.steps + steps;
  const worths = worthOfPlacing(judge, tickets);
  const optionsByFirst: Option[][] = [];
  for (const [first, anchor] of tickets.entries()) {
    const options: Option[] = [];
    const collect = (match: Match): boolean => {
      const places = match.members.map((ticket) => tickets.indexOf(ticket));
      const mask = places.reduce((bits, place) => bits | (1 << place), 0);
      options.push({ mask, worth: places.reduce((sum, place) => sum + worths[place]!, 0), match });
      return false;
    };
    for (const stage of judge.pool.stages) {
      if (!search.belongs(anchor, stage)) continue;
      const candidates = tickets.filter(
        (other, place) => place > first && search.belongs(other, stage) && judge.pairs(anchor, other, stage),
      );
      const terms = { stage, short: true, steps: stopAtStep - search.effort.steps, listsAll: true };
      if (!search.run(anchor, candidates, terms, collect)) return null;
    }
    optionsByFirst.push(options);
  }

  const outcomes = new Map<number, Outcome>([[0, { worth: 0, cost: 0, matches: [] }]]);
  const bestOf = (free: number): Outcome => {
    let best = outcomes.get(free);
    if (best) return best;
    best = bestOf(free & (free - 1));
    const options = optionsByFirst[31 - Math.clz32(free & -free)]!;
    search.effort.steps += 1 + (options.length >> 3);
    for (const option of options) {
      if (option.mask & ~free) continue;
      const rest = bestOf(free ^ option.mask);
      const worth = rest.worth + option.worth;
      const cost = rest.cost + option.match.cost;
      if (worth > best.worth || (worth === best.worth && cost < best.cost)) {
        best = { worth, cost, matches: [option.match, ...rest.matches] };
      }
    }
    outcomes.set(free, best);
    return best;
  };
  return bestOf(2 ** tickets.length - 1).matches;
}

/** Placing a player is worth more than placing all those who came later. */
function worthOfPlacing({ pool: { sinceMs, sizes } }: Judge, tickets: Group): number[] {
  const worths = new Map<number, number>();
  let total = 0;
  let perPlayer = 1;
  let previousMs = Infinity;
  for (const ticket of tickets.toSorted((a, b) => sinceMs[b]! - sinceMs[a]!)) {
    if (sinceMs[ticket] !== previousMs) perPlayer = total + 1;
    previousMs = sinceMs[ticket]!;
    worths.set(ticket, perPlayer * sizes[ticket]!);
    total += perPlayer * sizes[ticket]!;
  }
  return tickets.map((ticket) => worths.get(ticket)!);
}
