import { Judge } from "@/server/core/matching/judge";
import { planOf } from "@/server/core/matching/plan";
import { readPool } from "@/server/core/matching/pool";
import type { PoolTicket } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";

/** False for a ticket that at its present wait can be in no match, whoever else is in the pool. */
export function isEligible(config: QueueConfig, ticket: PoolTicket, nowMs: number): boolean {
  const plan = planOf(config);
  // Another ticket's wait could put a match at any stage.
  const stages = [...new Set(plan.matchStage)].reverse();
  return new Judge(plan, { ...readPool(plan, [ticket], nowMs), stages }).isEligible(0);
}
