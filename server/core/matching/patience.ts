/*
 * Patience holds a match back while a closer one is worth the wait. Each ticket has an allowance in rating points, and
 * a match is made once its gap is within twice the mean of its players' allowances. In a duel that is their sum.
 *
 * Where ρ suitable players arrive a second and a rating point, finding one within a gap g takes about 1 / (2ρg)
 * seconds. At L points a second, gap and wait together are cheapest when g is in proportion to √(L / ρ), and
 * grows with how many others the match needs.
 */
import { RATING } from "../attributes-schema";
import type { QueueConfig } from "../queue-config";
import type { Check, Group } from "../rules/rule-type";
import { rangeOf, ticketValues } from "../rules/ticket-values";
import type { Pool } from "./pool";
import type { Flow } from "./types";

/** The constants of the formula in docs/matcher.md, tuned with `npm run bench:match -- --only patience`. */
const OF_BEST_GAP = 0.38;
const COMPANY_POWER = 0.8;
const OF_WAIT = 0.1;
const OF_SILENCE = 0.3;
/** An allowance grows without bound as the wait nears this share of `maxWaitSeconds`, so that none expires holding out. */
const OF_MAX_WAIT = 0.9;

/** Allowances grow once a second, so that a simulation need not run the passes in between. */
export const PATIENCE_STEP_MS = 1000;

export interface Patience extends Check {
  pairs: NonNullable<Check["pairs"]>;
  /** 1 for a ticket that has waited much longer than its traffic promised. It goes before closer ones. */
  overdue: Uint8Array;
}

/** Null when nothing is held back: the queue has no patience, or nobody else is coming. */
export function checkPatience(config: QueueConfig, pool: Pool, flow: Flow | undefined): Patience | null {
  const nowMs = Math.floor(pool.nowMs / PATIENCE_STEP_MS) * PATIENCE_STEP_MS;
  if (!config.patience || !flow || pool.nowMs >= flow.stoppedAtMs) return null;
  const { pointsPerSecond } = config.patience;
  const silenceSeconds = Math.max(0, nowMs - flow.lastArrivalMs) / 1000;
  const company = (pool.layout.maxPlayers - 1) ** COMPANY_POWER;

  const allowances = new Float64Array(pool.count);
  const overdue = new Uint8Array(pool.count);
  pool.tickets.forEach(({ sinceMs, density = 0 }, ticket) => {
    const waitSeconds = Math.max(0, nowMs - sinceMs) / 1000;
    const timeLeft = Math.max(0, 1 - waitSeconds / (OF_MAX_WAIT * config.maxWaitSeconds));
    const byTraffic = company * OF_BEST_GAP * Math.sqrt(pointsPerSecond / (density * timeLeft));
    const byWait = pointsPerSecond * (OF_WAIT * waitSeconds + OF_SILENCE * Math.min(waitSeconds, silenceSeconds));
    allowances[ticket] = Math.max(byTraffic, byWait);
    overdue[ticket] = byWait >= byTraffic || byTraffic === Infinity ? 1 : 0;
  });

  const ratings = ticketValues(pool, RATING);
  if (pool.layout.maxPlayers === 2) {
    return { pairs: (a, b) => Math.abs(ratings[a]! - ratings[b]!) <= allowances[a]! + allowances[b]!, overdue };
  }
  const joins = (group: Group): boolean => rangeOf(ratings, group) <= 2 * meanAllowance(pool, allowances, group);
  return { pairs: (a, b) => joins([a, b]), joins, overdue };
}

/**
 * Seats that are still open count at the group's highest allowance. That cuts a search short early, at the price of
 * holding a match a little longer when its last ticket is by far the least patient.
 */
function meanAllowance({ sizes, layout }: Pool, allowances: Float64Array, group: Group): number {
  let open = layout.maxPlayers;
  let total = 0;
  let highest = 0;
  for (let at = 0; at < group.length; at++) {
    const ticket = group[at]!;
    open -= sizes[ticket]!;
    total += sizes[ticket]! * allowances[ticket]!;
    highest = Math.max(highest, allowances[ticket]!);
  }
  return (open > 0 ? total + open * highest : total) / layout.maxPlayers;
}
