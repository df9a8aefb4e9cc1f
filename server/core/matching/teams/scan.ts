import type { Group } from "../../rules/rule-type";
import type { Match } from "./group-search";
import type { MatchFinder } from "./match-finder";
import { Supply } from "./supply";

/**
 * Walks up the line and matches each ticket with the nearest free ones above it. Starting from one end leaves no gaps
 * between matches, so it places nearly everybody. Short matches are made only of those that no full match took.
 *
 * Where a role is too rare for everybody to play, only its holders search, on both sides: every match needs one.
 */
export function scan(finder: MatchFinder, section: Group): Match[] {
  const { plan, pool } = finder.judge;
  const matches: Match[] = [];
  let free = section;
  for (const short of pool.stages[0]! >= plan.shortStage ? [false, true] : [false]) {
    // Each round removes the matched tickets, so the next finds neighbours that were too many places apart.
    for (let before = Infinity; before > finder.span && free.length < 0.9 * before;) {
      before = free.length;
      const supply = new Supply(finder.search.quotas, free);
      const holders = supply.placesOfRarest();
      free = takeInTurn(finder, supply, holders ?? free.keys(), { bothWays: holders !== null, short }, matches);
    }
  }
  return matches;
}

/** Matches the longest wait first, with the longest waits that suit it. */
export function serveOldestFirst(finder: MatchFinder, tickets: Group): Match[] {
  const { sinceMs } = finder.judge.pool;
  const turns = [...tickets.keys()].sort((a, b) => sinceMs[tickets[a]!]! - sinceMs[tickets[b]!]!);
  const matches: Match[] = [];
  takeInTurn(
    finder,
    new Supply(finder.search.quotas, tickets),
    turns,
    { bothWays: true, oldestFirst: true, short: true },
    matches,
  );
  return matches;
}

/** Adds to `matches`, and returns the tickets that stay free. */
function takeInTurn(
  finder: MatchFinder,
  supply: Supply,
  turns: Iterable<number>,
  { bothWays, oldestFirst, short }: { bothWays: boolean; oldestFirst?: boolean; short: boolean },
  matches: Match[],
): Group {
  const { tickets } = supply;
  const taken = new Set<number>();
  // Holders of a rare role may be left who cannot meet. Asking them is quicker than letting everybody else fail.
  let holders = oldestFirst ? supply.placesOfRarest() : null;
  let holdersAsked = false;
  const canPlay = (from: number): boolean =>
    !taken.has(tickets[from]!) && finder.find({ tickets, from, bothWays, taken, short }) !== null;

  for (const from of turns) {
    if (supply.hasRunOut) break;
    if (taken.has(tickets[from]!)) continue;
    const match = finder.find({ tickets, from, bothWays, taken, oldestFirst, short });
    if (match) {
      matches.push(match);
      for (const ticket of match.members) taken.add(ticket);
      supply.take(match.members);
      holdersAsked = false;
    } else if (holders && !holdersAsked) {
      const first = holders.findIndex(canPlay);
      if (first < 0) break;
      holders = holders.slice(first);
      holdersAsked = true;
    }
  }
  return taken.size > 0 ? tickets.filter((ticket) => !taken.has(ticket)) : tickets;
}
