import type { Group } from "../../rules/rule-type";
import type { Judge } from "../judge";
import type { Line } from "../sections";
import { GroupSearch, type Match } from "./group-search";
import { Wanted } from "./quotas";

/** Where to look for tickets to match with one ticket. */
export interface Outlook {
  /** Tickets in order along the line, and the place of the one to match. */
  tickets: Group;
  from: number;
  /** Whether to look down the line as well as up. */
  bothWays: boolean;
  /** Tickets to pass over. */
  taken?: ReadonlySet<number>;
  /** Try the longest waits first, rather than the nearest. */
  oldestFirst?: boolean;
  short: boolean;
}

/** Steps that one pass may share out among its searches, and the fewest that a search gets for each seat. */
const SHARED_STEPS = 4_000_000;
const STEPS_PER_SEAT = 400;
const CROWD_DIVISOR = 6;
/** A first match with uneven teams is compared with the next few. */
const MATCHES_COMPARED = 4;

/** Finds a good match for one ticket among its neighbours along the line, within a bounded number of steps. */
export class MatchFinder {
  readonly search: GroupSearch;
  /** The most tickets looked at as candidates for one ticket. */
  readonly span: number;
  private readonly fewestSteps: number;
  private readonly sharedSteps: number;

  constructor(
    readonly judge: Judge,
    readonly line: Line,
  ) {
    const { count, layout } = judge.pool;
    this.search = new GroupSearch(judge);
    this.span = Math.max(200 + 20 * layout.maxPlayers, Math.ceil(SHARED_STEPS / count));
    this.fewestSteps = layout.maxPlayers * (STEPS_PER_SEAT + 4 * layout.maxPlayers);
    this.sharedSteps = SHARED_STEPS / (count + 20);
  }

  find(outlook: Outlook): Match | null {
    const { layout, stages } = this.judge.pool;
    const few = 2 * layout.maxPlayers + 4;
    // Later stages first: their matches hold the longer waits.
    for (const stage of stages) {
      if (!this.search.belongs(outlook.tickets[outlook.from]!, stage)) continue;
      const near = this.gather(outlook, stage, outlook.oldestFirst ? this.span : few);
      const match =
        this.best(outlook, near, stage) ??
        (!outlook.oldestFirst && near.length >= few
          ? this.best(outlook, this.gather(outlook, stage, this.span), stage)
          : null);
      if (match) return match;
    }
    return null;
  }

  /**
   * The nearest `most` tickets that can be in a match with this one at a stage, and further ones for the quotas that
   * those leave short. None if a quota cannot be filled.
   */
  private gather({ tickets, from, bothWays, taken }: Outlook, stage: number, most: number): number[] {
    const { judge, line, search } = this;
    const anchor = tickets[from]!;
    const reach = line.reach(anchor, stage);
    const found: number[] = [];
    const wanted = new Wanted(search.quotas.at(stage), judge.pool.layout.teams.length);
    wanted.add(anchor);
    let below = bothWays ? from - 1 : -1;
    let above = from + 1;
    let looked = 0;
    for (; looked < this.span && (below >= 0 || above < tickets.length); looked++) {
      if (found.length >= most && wanted.hasPlenty()) break;
      const goesDown =
        above === tickets.length ||
        (below >= 0 && line.distance(anchor, tickets[below]!) < line.distance(anchor, tickets[above]!));
      const other = tickets[goesDown ? below-- : above++]!;
      if (line.distance(anchor, other) > reach) break;
      if (found.length >= most && !wanted.wants(other)) continue;
      if (!judge.pairs(anchor, other, stage) || !search.belongs(other, stage) || taken?.has(other)) continue;
      found.push(other);
      wanted.add(other);
    }
    search.effort.steps += looked;
    return wanted.hasEnough() ? found : [];
  }

  private best({ tickets, from, short, oldestFirst }: Outlook, candidates: number[], stage: number): Match | null {
    const { judge } = this;
    const { sinceMs } = judge.pool;
    if (oldestFirst) candidates.sort((a, b) => sinceMs[a]! - sinceMs[b]!);
    let best = null as Match | null;
    let compared = 0;
    // Those who wait for a scarce role stay for many passes, and their searches fail in each.
    const shared = this.search.quotas.scarce.length > 0 ? this.sharedSteps / CROWD_DIVISOR : this.sharedSteps;
    // Taking the longest waits means going through all the candidates for each seat.
    const steps =
      Math.max(this.fewestSteps, shared) + (oldestFirst ? 4 * judge.pool.layout.maxPlayers * candidates.length : 0);
    this.search.run(tickets[from]!, candidates, { stage, short, steps }, (match) => {
      if (!best || match.cost < best.cost) best = match;
      // Further matches lie further along the line, so only better teams or another rule's cost can make up for it.
      const isSettled = judge.axisDecidesCost && best.cost <= 1.25 * judge.cost(best.members, stage);
      return oldestFirst || short || isSettled || ++compared === MATCHES_COMPARED;
    });
    return best;
  }
}
