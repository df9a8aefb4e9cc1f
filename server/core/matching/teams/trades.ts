import type { Match } from "./group-search";
import type { MatchFinder } from "./match-finder";
import type { Placement } from "./placement";

/** A match trades with this many on each side of it along the line. */
const MATCHES_AROUND = 3;

/** Lowers the cost by trading tickets between neighbouring matches, the costliest match first. */
export function tradeTickets(finder: MatchFinder, placement: Placement, steps: number): void {
  const { effort } = finder.search;
  const stopAtStep = effort.steps + steps;
  const middleOf = ({ members }: Match): number =>
    members.reduce((sum, ticket) => sum + finder.line.keys[ticket]!, 0) / members.length;

  for (let improved = true; improved && effort.steps < stopAtStep;) {
    improved = false;
    const row = [...placement.matches]
      .map((match) => ({ match, middle: middleOf(match) }))
      .sort((a, b) => a.middle - b.middle)
      .map(({ match }) => match);
    effort.steps += 20 * row.length;
    for (const at of [...row.keys()].sort((a, b) => row[b]!.cost - row[a]!.cost)) {
      const end = Math.min(row.length, at + MATCHES_AROUND + 1);
      for (let other = Math.max(0, at - MATCHES_AROUND); other < end && effort.steps < stopAtStep; other++) {
        const traded =
          other === at || row[at]!.cost === 0 ? null : findTrade(finder, row[at]!, row[other]!, stopAtStep);
        if (!traded || !placement.replaceIfBetter([row[at]!, row[other]!], traded)) continue;
        [row[at], row[other]] = traded;
        improved = true;
      }
    }
  }
}

/** The two matches after the first swap of equal-sized tickets that makes them cheaper together. */
function findTrade(
  { judge, search }: MatchFinder,
  ours: Match,
  theirs: Match,
  stopAtStep: number,
): [Match, Match] | null {
  const { sizes } = judge.pool;
  const before = ours.cost + theirs.cost;
  for (const given of ours.members) {
    for (const taken of theirs.members) {
      if (search.effort.steps > stopAtStep) return null;
      if (sizes[given] !== sizes[taken]) continue;
      const ourMembers = [taken, ...ours.members.filter((ticket) => ticket !== given)];
      const theirMembers = [given, ...theirs.members.filter((ticket) => ticket !== taken)];
      search.effort.steps += ourMembers.length + theirMembers.length;
      // Arranging teams is the slow part, and can only add to these costs.
      const theirLeast = judge.cost(theirMembers, theirs.stage);
      if (judge.cost(ourMembers, ours.stage) + theirLeast >= before) continue;
      const ourMatch = search.matchOf(ourMembers);
      const theirMatch = ourMatch && ourMatch.cost + theirLeast < before ? search.matchOf(theirMembers) : null;
      if (ourMatch && theirMatch && ourMatch.cost + theirMatch.cost < before) return [ourMatch, theirMatch];
    }
  }
  return null;
}
