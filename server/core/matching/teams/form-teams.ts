import type { Group } from "../../rules/rule-type";
import type { Match } from "./group-search";
import { Leftovers } from "./leftovers";
import { EXACT_UP_TO, matchExactly } from "./match-exactly";
import type { MatchFinder } from "./match-finder";
import { Placement } from "./placement";
import { Supply } from "./supply";
import { serveOldestFirst, scan } from "./scan";
import { tradeTickets } from "./trades";

/** Steps for each refinement: a fixed part, shared between the pool's sections by size, and a part for each ticket. */
const EXACT_STEPS = { shared: 1_500_000, perTicket: 500 };
const LEFTOVER_STEPS = { shared: 200_000, perTicket: 20 };
const TRADING_STEPS = { shared: 100_000, perTicket: 60 };
/** Where a role is scarce, many tickets are left over at every pass, so the budget counts matches rather than tickets. */
const CROWD_STEPS_PER_SEAT = 1000;
/** Keeping count of this many quotas takes as long as the rest of a step. */
const QUOTAS_PER_STEP = 4;

/** Most passes of a live queue make few matches from a small section. Those get more search steps. */
const FEW_MATCHES = 10;
const SMALL_SECTION = 2000;

/** The matches of one section, for any layout of teams. */
export function formTeams(finder: MatchFinder, section: Group): Match[] {
  const { judge, search } = finder;
  const stepsFor = ({ shared, perTicket }: typeof EXACT_STEPS): number =>
    section.length * (perTicket + shared / judge.pool.count);
  const solveIfSmall = (tickets: Group): Match[] | null =>
    tickets.length <= EXACT_UP_TO ? matchExactly(judge, search, tickets, stepsFor(EXACT_STEPS)) : null;

  const supply = new Supply(search.quotas, section);
  if (supply.hasRunOut) return [];
  search.quotas.scarce = supply.scarce();

  const isCrowded = search.quotas.scarce.length > 0;

  search.repair.anyMatchWillDo = true;
  const solved = solveIfSmall(section);
  if (solved) return solved;
  const scanned = scan(finder, section);
  if (scanned.length === 0 && search.repair.refill()) scanned.push(...searchFromMiddle(finder, section));
  if (scanned.length === 0) return scanned;
  search.repair.anyMatchWillDo = false;

  const placement = new Placement(judge.pool, scanned);
  const mostSteps = isCrowded ? CROWD_STEPS_PER_SEAT * scanned.length * judge.pool.layout.maxPlayers : Infinity;
  let tickets = section;
  if (scanned.length <= FEW_MATCHES && section.length <= SMALL_SECTION) {
    tickets = contenders(finder, section, scanned, isCrowded ? mostSteps / 4 : Infinity);
    const exact = tickets.length < section.length && solveIfSmall(tickets);
    placement.replaceIfBetter(scanned, exact || serveOldestFirst(finder, tickets));
    if (exact) return [...placement.matches];
  }
  const stepTime = 1 + search.quotas.at(scanned[0]!.stage).length / QUOTAS_PER_STEP;
  new Leftovers(finder, tickets, placement).serve(Math.min(mostSteps, stepsFor(LEFTOVER_STEPS) / stepTime));
  tradeTickets(finder, placement, Math.min(mostSteps, stepsFor(TRADING_STEPS) / stepTime));
  return [...placement.matches];
}

/** A scan spends the reserve for repairs at the low end of the line, where tickets have the fewest candidates. */
function searchFromMiddle(finder: MatchFinder, tickets: Group): Match[] {
  for (const share of [0.5, 0.4, 0.6]) {
    const from = Math.floor(share * tickets.length);
    const match = finder.find({ tickets, from, bothWays: true, oldestFirst: true, short: true });
    if (match) return [match];
  }
  return [];
}

/**
 * The tickets that can be in some match. The scan found none among those it left, so any other match holds a ticket
 * that it placed, and whoever pairs with none of those is out. Those not asked within `steps` stay in.
 */
function contenders(finder: MatchFinder, section: Group, scanned: readonly Match[], steps: number): Group {
  const { judge, search } = finder;
  const placed = scanned.flatMap((match) => match.members);
  const canPlay = new Set(placed);
  const pairsWithPlaced = (ticket: number): boolean =>
    judge.pool.stages.some(
      (stage) => search.belongs(ticket, stage) && placed.some((other) => judge.pairs(ticket, other, stage)),
    );
  const near = section.filter((ticket) => canPlay.has(ticket) || pairsWithPlaced(ticket));

  const stopAtStep = search.effort.steps + steps;
  const out = new Set<number>();
  near.forEach((ticket, from) => {
    if (canPlay.has(ticket) || search.effort.steps > stopAtStep) return;
    const match = finder.find({ tickets: near, from, bothWays: true, taken: out, short: true });
    if (match) match.members.forEach((member) => canPlay.add(member));
    else out.add(ticket);
  });
  return near.filter((ticket) => !out.has(ticket));
}
