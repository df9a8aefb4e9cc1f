import type { QueueConfig } from "../queue-config";
import { Judge } from "./judge";
import { planOf } from "./plan";
import { readPool } from "./pool";
import type { PoolTicket } from "./types";

/**
 * False when a ticket can be in no match at its present wait, whoever else is waiting. The answer changes only at
 * the queue's `expand` steps, so a caller that makes many passes can leave such tickets out until then.
 */
export function isEligible(config: QueueConfig, ticket: PoolTicket, nowMs: number): boolean {
  const plan = planOf(config);
  const pool = readPool(plan, [ticket], nowMs);
  const own = pool.stage[0]!;
  // Company can take the match to another stage, where a rule may have lapsed.
  const stages = [...new Set(plan.matchStage)].filter((stage) => (plan.byNewest ? stage <= own : stage >= own));
  return new Judge(plan, { ...pool, stages: stages.reverse() }).isEligible(0);
}
