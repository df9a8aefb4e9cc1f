import type { Group } from "../../rules/rule-type";
import type { Match } from "./group-search";
import { matchExactly } from "./match-exactly";
import type { MatchFinder } from "./match-finder";
import type { Placement } from "./placement";
import { serveOldestFirst, scan } from "./scan";

/** A neighbourhood of at most this many tickets is solved exactly, if that takes no more than this many steps. */
const EXACT_NEIGHBOURHOOD = 12;
const EXACT_STEPS = 30_000;

/** Tries to fit the tickets that a scan left unmatched into its matches, longest wait first. */
export class Leftovers {
  private readonly placeOf = new Map<number, number>();
  private readonly hopeless = new Set<number>();

  constructor(
    private readonly finder: MatchFinder,
    private readonly section: Group,
    private readonly placement: Placement,
  ) {
    section.forEach((ticket, place) => this.placeOf.set(ticket, place));
  }

  /** Returns whether anything changed. */
  serve(steps: number): boolean {
    const { effort } = this.finder.search;
    const { sinceMs } = this.finder.judge.pool;
    const stopAtStep = effort.steps + steps;
    const oldestFirst = this.section.toSorted((a, b) => sinceMs[a]! - sinceMs[b]!);
    let changes = 0;
    for (let before = -1; before < changes && effort.steps < stopAtStep;) {
      before = changes;
      for (const ticket of oldestFirst) {
        if (effort.steps > stopAtStep) break;
        if (this.placement.matchOf(ticket) || this.hopeless.has(ticket)) continue;
        if (this.serveOne(ticket, oldestFirst)) changes++;
      }
      effort.steps += oldestFirst.length;
    }
    return changes > 0;
  }

  private serveOne(ticket: number, oldestFirst: Group): boolean {
    const wanted = this.finder.find({
      tickets: this.section,
      from: this.placeOf.get(ticket)!,
      bothWays: true,
      short: true,
    });
    if (!wanted) this.hopeless.add(ticket);
    return wanted !== null && (this.takeNewestSeat(ticket, oldestFirst) || this.rebuildAround(ticket, wanted));
  }

  /** Takes the seat of the newest ticket that this one can replace. */
  private takeNewestSeat(ticket: number, oldestFirst: Group): boolean {
    const { judge, search, line, span } = this.finder;
    const { sinceMs, sizes, stages } = judge.pool;
    const reach = 2 * Math.max(...stages.map((stage) => line.reach(ticket, stage)));
    const end = Math.max(0, oldestFirst.length - span);
    for (let at = oldestFirst.length - 1; at >= end && sinceMs[oldestFirst[at]!]! > sinceMs[ticket]!; at--) {
      const newer = oldestFirst[at]!;
      const match = this.placement.matchOf(newer);
      if (!match || sizes[newer] !== sizes[ticket] || line.distance(ticket, newer) > reach) continue;
      const changed = search.matchOf([ticket, ...match.members.filter((member) => member !== newer)]);
      if (changed) return this.placement.replaceIfBetter([match], [changed]);
    }
    return false;
  }

  /** Breaks up the matches that hold this ticket's candidates, and matches them afresh with nearby free tickets. */
  private rebuildAround(ticket: number, wanted: Match): boolean {
    const { finder, placement } = this;
    const broken = [...new Set(wanted.members.flatMap((member) => placement.matchOf(member) ?? []))];
    const core = new Set([...wanted.members, ...broken.flatMap((match) => match.members)]);
    const free = this.freeNear(ticket, core);
    const inOrder = (tickets: Group): number[] =>
      tickets.toSorted((a, b) => this.placeOf.get(a)! - this.placeOf.get(b)!);
    const tickets = inOrder([...core, ...free]);
    const others = tickets.filter((other) => !wanted.members.includes(other));
    const fewest = inOrder([...core, ...free].slice(0, EXACT_NEIGHBOURHOOD));
    const attempts = [
      () => [wanted, ...scan(finder, others)],
      () => serveOldestFirst(finder, tickets),
      () => (core.size <= EXACT_NEIGHBOURHOOD && matchExactly(finder.judge, finder.search, fewest, EXACT_STEPS)) || [],
    ];
    return attempts.some((attempt) => placement.replaceIfBetter(broken, attempt()));
  }

  /** The nearest free tickets that might be of use: enough for a few more matches. */
  private freeNear(ticket: number, core: ReadonlySet<number>): number[] {
    const { judge, search, span } = this.finder;
    const from = this.placeOf.get(ticket)!;
    const most = 3 * judge.pool.layout.maxPlayers;
    const suits = (other: number): boolean =>
      judge.pool.stages.some((stage) => [...core].some((member) => judge.pairs(member, other, stage)));
    const free: number[] = [];
    for (let step = 1; step <= Math.min(span, this.section.length) && free.length < most; step++) {
      for (const other of [this.section[from - step], this.section[from + step]]) {
        search.effort.steps++;
        if (other === undefined || this.placement.matchOf(other) || core.has(other) || this.hopeless.has(other))
          continue;
        if (suits(other)) free.push(other);
      }
    }
    return free;
  }
}
