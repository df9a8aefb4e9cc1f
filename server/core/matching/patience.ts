/*
 * Patience holds a match back while a closer one is worth the wait. Each ticket has an allowance in rating points, and
 * two tickets may share a match once their gap is within the sum of their allowances.
 *
 * Where ρ suitable players arrive a second and a rating point, finding one within a gap g takes about 1 / (2ρg)
 * seconds. At L points a second, gap and wait together are cheapest when g is in proportion to √(L / ρ).
 */
import { RATING } from "../attributes-schema";
import type { QueueConfig } from "../queue-config";
import type { Check } from "../rules/rule-type";
import { ticketValues } from "../rules/ticket-values";
import type { Pool } from "./pool";
import type { Flow } from "./types";

/** The shares of the formula in docs/matcher.md, tuned with `npm run bench:match -- --only patience`. */
const OF_BEST_GAP = 0.38;
const OF_WAIT = 0.1;
const OF_SILENCE = 0.3;
/** Nobody holds out beyond this share of `maxWaitSeconds`, which leaves time to find a match by the rules alone. */
const OF_MAX_WAIT = 0.5;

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
  if (!config.patience || !flow || nowMs >= flow.stoppedAtMs) return null;
  const { pointsPerSecond } = config.patience;
  const silenceSeconds = Math.max(0, nowMs - flow.lastArrivalMs) / 1000;
  const company = Math.sqrt(pool.layout.maxPlayers - 1);

  const allowances = new Float64Array(pool.count);
  const overdue = new Uint8Array(pool.count);
  pool.tickets.forEach(({ sinceMs, density = 0 }, ticket) => {
    const waitSeconds = Math.max(0, nowMs - sinceMs) / 1000;
    const byTraffic = OF_BEST_GAP * Math.sqrt(pointsPerSecond / density);
    const byWait =
      waitSeconds >= OF_MAX_WAIT * config.maxWaitSeconds
        ? Infinity
        : pointsPerSecond * (OF_WAIT * waitSeconds + OF_SILENCE * Math.min(waitSeconds, silenceSeconds));
    allowances[ticket] = company * Math.max(byTraffic, byWait);
    overdue[ticket] = byWait >= byTraffic || density === 0 ? 1 : 0;
  });

  const ratings = ticketValues(pool, RATING);
  return { pairs: (a, b) => Math.abs(ratings[a]! - ratings[b]!) <= allowances[a]! + allowances[b]!, overdue };
}
