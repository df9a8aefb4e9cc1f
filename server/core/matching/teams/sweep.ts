import type { Group } from "../../rules/rule-type";
import type { Match } from "./group-search";
import type { MatchFinder } from "./match-finder";

/**
 * Walks up the line and matches each ticket with the nearest free ones above it. Starting from one end leaves no gaps
 * between matches, so it places nearly everybody. Short matches are made only of those that no full match took.
 */
export function sweep(finder: MatchFinder, section: Group): Match[] {
  const { plan, pool } = finder.judge;
  const matches: Match[] = [];
  let free = section;
  for (const short of pool.stages[0]! >= plan.shortStage ? [false, true] : [false]) {
    // Each round thins the line, so the next one sees further.
    for (let before = Infinity; before > finder.span && free.length < 0.9 * before;) {
      before = free.length;
      free = takeInTurn(finder, free, free.keys(), { bothWays: false, short }, matches);
    }
  }
  return matches;
}

/** Matches the longest wait first, with the longest waits that suit it. */
export function serveOldestFirst(finder: MatchFinder, tickets: Group): Match[] {
  const { sinceMs } = finder.judge.pool;
  const turns = [...tickets.keys()].sort((a, b) => sinceMs[tickets[a]!]! - sinceMs[tickets[b]!]!);
  const matches: Match[] = [];
  takeInTurn(finder, tickets, turns, { bothWays: true, oldestFirst: true, short: true }, matches);
  return matches;
}

/** Adds to `matches`, and returns the tickets that stay free. */
function takeInTurn(
  finder: MatchFinder,
  tickets: Group,
  turns: Iterable<number>,
  { bothWays, oldestFirst, short }: { bothWays: boolean; oldestFirst?: boolean; short: boolean },
  matches: Match[],
): Group {
  const taken = new Set<number>();
  for (const from of turns) {
    if (taken.has(tickets[from]!)) continue;
    const match = finder.find({ tickets, from, bothWays, taken, oldestFirst, short });
    if (!match) continue;
    matches.push(match);
    for (const ticket of match.members) taken.add(ticket);
  }
  return taken.size > 0 ? tickets.filter((ticket) => !taken.has(ticket)) : tickets;
}
