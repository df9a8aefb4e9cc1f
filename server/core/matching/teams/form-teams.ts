import type { Group } from "../../rules/rule-type";
import type { Match } from "./group-search";
import { Leftovers } from "./leftovers";
import { EXACT_UP_TO, matchExactly } from "./match-exactly";
import type { MatchFinder } from "./match-finder";
import { Placement } from "./placement";
import { serveOldestFirst, sweep } from "./sweep";
import { tradeTickets } from "./trades";

/** Steps for each refinement: a fixed part, shared between the pool's sections by size, and a part for each ticket. */
const EXACT_STEPS = { shared: 1_500_000, perTicket: 500 };
const LEFTOVER_STEPS = { shared: 200_000, perTicket: 30 };
const TRADING_STEPS = { shared: 100_000, perTicket: 10 };

/** The matches of one section, for any layout of teams. */
export function formTeams(finder: MatchFinder, section: Group): Match[] {
  const { judge, search } = finder;
  const stepsFor = ({ shared, perTicket }: typeof EXACT_STEPS): number =>
    section.length * (perTicket + shared / judge.pool.count);

  // Most passes of a live queue end here: nothing new fits.
  const swept = sweep(finder, section);
  if (swept.length === 0) return swept;
  const exact = section.length <= EXACT_UP_TO && matchExactly(judge, search, section, stepsFor(EXACT_STEPS));
  if (exact) return exact;

  const placement = new Placement(judge.pool, swept);
  if (section.length <= finder.span && section.length <= 10 * judge.pool.layout.maxPlayers) {
    placement.replaceIfBetter(swept, serveOldestFirst(finder, section));
  }
  new Leftovers(finder, section, placement).serve(stepsFor(LEFTOVER_STEPS));
  tradeTickets(finder, placement, stepsFor(TRADING_STEPS));
  return [...placement.matches];
}
