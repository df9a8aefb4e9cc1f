import type { QueueConfig } from "../queue-config";
import { explainWait } from "./explain-words";
import { Judge } from "./judge";
import { obstacleFinder } from "./obstacle";
import { checkPatience } from "./patience";
import { planOf } from "./plan";
import { buildPool } from "./pool";
import { surveyFor } from "./survey";
import type { Explanation, Flow, PoolTicket } from "./types";

export interface ExplainOptions {
  /** For explaining many tickets: in a pool of more than 2,000, counts are estimated from an even sample. */
  bulk?: boolean;
  /** As given to the passes. */
  flow?: Flow;
}

/** Comparisons that explaining a whole pool in bulk may take, and the smallest sample that is still of use. */
const BULK_COMPARISONS = 2000 * 2000;
const SMALLEST_SAMPLE = 100;
const BULK_OBSTACLES = 16;

/** Says why tickets are waiting, by the same checks that a pass uses. One explanation costs one scan of the pool. */
export function createExplainer(
  config: QueueConfig,
  tickets: readonly PoolTicket[],
  nowMs: number,
  options: ExplainOptions = {},
): (ticket: PoolTicket) => Explanation {
  const plan = planOf(config);
  const pool = buildPool(plan, tickets, nowMs);
  const judge = new Judge(plan, pool, checkPatience(config, pool, options.flow));
  const indexOf = new Map(tickets.map((ticket, index) => [ticket.id, index]));
  const sampleSize = options.bulk ? Math.max(SMALLEST_SAMPLE, Math.floor(BULK_COMPARISONS / tickets.length)) : Infinity;
  const survey = surveyFor(judge, sampleSize);
  const findObstacle = obstacleFinder(config, nowMs, options.bulk ? BULK_OBSTACLES : Infinity, options.flow);
  return (ticket) => {
    const index = indexOf.get(ticket.id);
    // A ticket that is not in the pool, such as an offline player's, is explained as if it were.
    if (index === undefined) return createExplainer(config, [...tickets, ticket], nowMs, options)(ticket);
    return explainWait({ config, plan, nowMs, ticket: tickets[index]!, survey: survey(index), findObstacle });
  };
}
