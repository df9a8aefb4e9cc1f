import type { QueueConfig } from "../queue-config";
import type { Quota } from "../rules/rule-type";
import { Judge } from "./judge";
import { planOf } from "./plan";
import { buildPool } from "./pool";
import type { PoolTicket } from "./types";

/**
 * False when a ticket can be in no match at its present wait, whoever else is waiting. The answer changes only at
 * the queue's `expand` steps, so a caller that makes many passes can leave such tickets out until then.
 */
export function isEligible(config: QueueConfig, ticket: PoolTicket, nowMs: number): boolean {
  return quotasIfEligible(config, ticket, nowMs) !== null;
}

/** The quotas of each stage, counted for one ticket. */
export type TicketQuotas = readonly (readonly Quota[])[];

export function quotasIfEligible(config: QueueConfig, ticket: PoolTicket, nowMs: number): TicketQuotas | null {
  const plan = planOf(config);
  const pool = buildPool(plan, [ticket], nowMs);
  const own = pool.stage[0]!;
  // Other tickets' waits can put the match at another stage, where a rule may have lapsed.
  const all = [...new Set(plan.matchStage)];
  const stages = all.filter((stage) => (plan.byNewest ? stage <= own : stage >= own));
  const judge = new Judge(plan, { ...pool, stages: stages.reverse() });
  if (!judge.isEligible(0)) return null;
  const sources = judge.parts("quotas");
  return all.map((stage) => sources.flatMap((quotasAt) => quotasAt(stage)));
}
