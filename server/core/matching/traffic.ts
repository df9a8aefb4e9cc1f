import { LIMITS } from "@/client/limits";
import { RATING } from "../attributes-schema";
import type { QueueConfig } from "../queue-config";
import { allowsBoth, Judge } from "./judge";
import { planOf, type Plan } from "./plan";
import { buildPool } from "./pool";
import { ratingOfTicket } from "./quality";
import type { Flow, PoolTicket } from "./types";

/** Older arrivals say little about who comes next. */
const WINDOW_MS = 30 * 60_000;
/** Arrivals count as near a ticket within this many rating points. */
const NEAR_POINTS = 150;
/** The share of arrivals that suit a ticket apart from rating is taken from this many of the latest. */
const SAMPLE = 64;
/** Traffic has stopped after a silence of this many usual intervals, which chance alone gives once in a million times. */
const SILENT_INTERVALS = 14;
/** The usual interval is taken over at least this long, so that the pause after a burst is not taken for a stop. */
const SHORTEST_SPAN_MS = 30_000;

interface Arrival {
  ticket: PoolTicket;
  rating: number;
}

/** A queue's latest arrivals, from which patience judges who is likely to come next. */
export class Traffic {
  /** Earliest first. */
  private readonly arrivals: Arrival[] = [];
  private readonly ids = new Set<string>();

  /** Tickets may be noted out of order, and more than once. */
  note(tickets: Iterable<PoolTicket>): void {
    const { arrivals, ids } = this;
    const before = arrivals.length;
    for (const ticket of tickets) {
      if (ids.has(ticket.id)) continue;
      ids.add(ticket.id);
      arrivals.push({ ticket, rating: ratingOfTicket(ticket) });
    }
    if (arrivals.length === before) return;
    arrivals.sort((a, b) => a.ticket.sinceMs - b.ticket.sinceMs);
    for (const { ticket } of arrivals.splice(0, arrivals.length - LIMITS.recentArrivals)) ids.delete(ticket.id);
  }

  /** For `runPass` and the explainer. Undefined until somebody has arrived. */
  get flow(): Flow | undefined {
    const lastArrivalMs = this.arrivals.at(-1)?.ticket.sinceMs;
    if (lastArrivalMs === undefined) return undefined;
    const { recent, spanMs } = this.windowUpTo(lastArrivalMs);
    const intervalMs = Math.max(SHORTEST_SPAN_MS, spanMs) / recent.length;
    return { lastArrivalMs, stoppedAtMs: lastArrivalMs + SILENT_INTERVALS * intervalMs };
  }

  /** Each ticket's `density`. Note the tickets first. */
  densities(config: QueueConfig, tickets: readonly PoolTicket[], nowMs: number): number[] {
    if (tickets.length === 0) return [];
    const { recent, spanMs } = this.windowUpTo(nowMs);
    const shareOf = suitableShares(config, tickets, recent.slice(-SAMPLE));
    return tickets.map((ticket, at) => {
      const rating = ratingOfTicket(ticket);
      // The count starts at one, so that a rating with no recent arrivals is taken to be rare rather than impossible.
      let near = 1;
      for (const other of recent) {
        if (Math.abs(other.rating - rating) <= NEAR_POINTS && !isSamePlayer(ticket, other.ticket))
          near += other.ticket.players.length;
      }
      return (shareOf(at) * near) / (2 * NEAR_POINTS * Math.max(1, spanMs / 1000));
    });
  }

  private windowUpTo(nowMs: number): { recent: Arrival[]; spanMs: number } {
    const fromMs = Math.max(nowMs - WINDOW_MS, this.arrivals[0]?.ticket.sinceMs ?? nowMs);
    return { recent: this.arrivals.filter(({ ticket }) => ticket.sinceMs >= fromMs), spanMs: nowMs - fromMs };
  }
}

/** Nobody can be their own opponent, so their earlier tickets do not count. */
function isSamePlayer(a: PoolTicket, b: PoolTicket): boolean {
  return a.players[0]!.id === b.players[0]!.id;
}

const plansApartFromRating = new WeakMap<QueueConfig, Plan>();

/** For each of `tickets`, the share of the sample that all rules but those on rating would let it meet after a long wait. */
function suitableShares(
  config: QueueConfig,
  tickets: readonly PoolTicket[],
  sample: readonly Arrival[],
): (ticket: number) => number {
  if (!plansApartFromRating.has(config)) {
    const rules = config.rules.filter((rule) => !("attribute" in rule && rule.attribute === RATING));
    plansApartFromRating.set(config, planOf({ ...config, rules }));
  }
  const plan = plansApartFromRating.get(config)!;
  const all = [...tickets, ...sample.map(({ ticket }) => ticket)];
  const judge = new Judge(plan, buildPool(plan, all, Infinity));
  const widest = judge.pool.stages[0]!;
  return (ticket) => {
    let seen = 0;
    let suitable = 0;
    for (let other = tickets.length; other < all.length; other++) {
      if (isSamePlayer(all[ticket]!, all[other]!)) continue;
      seen++;
      if (judge.checks.every((check) => allowsBoth(check, ticket, other, widest))) suitable++;
    }
    // Those who ask for somebody in particular, as with a private code, wait for nobody else.
    if (suitable === 0 && Object.keys(all[ticket]!.filters).length > 0) return 0;
    return (suitable + 1) / (seen + 1);
  };
}
