import type { AttributeDeclarations } from "../attributes-schema";
import { hasReached } from "../rules/limits-over-time";
import type { Layout } from "./layout";
import type { Plan } from "./plan";
import type { PoolPlayer, PoolTicket } from "./types";

/** The waiting tickets at one moment, as columns. Inside the matcher a ticket is its index here. */
export interface Pool {
  layout: Layout;
  attributes: AttributeDeclarations;
  nowMs: number;
  count: number;
  tickets: readonly PoolTicket[];
  /** A ticket's players are those from `firstPlayer[ticket]` up to `firstPlayer[ticket + 1]`. */
  players: readonly PoolPlayer[];
  firstPlayer: Int32Array;
  sizes: Int32Array;
  sinceMs: Float64Array;
  /** The stage that each ticket's own wait has reached. */
  ownStage: Int32Array;
  /** The stage of a match that goes by this ticket's wait. */
  stage: Int32Array;
  /** The values that occur in `stage`, latest first. */
  stages: readonly number[];
}

export function readPool(plan: Plan, tickets: readonly PoolTicket[], nowMs: number): Pool {
  const { layout, attributes, stageSeconds, matchStage } = plan;
  const count = tickets.length;
  // One buffer, because on a small pool allocating the columns costs more than filling them.
  const buffer = new ArrayBuffer(24 * count + 4);
  const sinceMs = new Float64Array(buffer, 0, count);
  const sizes = new Int32Array(buffer, 8 * count, count);
  const ownStage = new Int32Array(buffer, 12 * count, count);
  const stage = new Int32Array(buffer, 16 * count, count);
  const firstPlayer = new Int32Array(buffer, 20 * count, count + 1);
  const players = new Array<PoolPlayer>(count);
  const occurs = stageSeconds.map(() => false);

  let playerCount = 0;
  for (let index = 0; index < count; index++) {
    const ticket = tickets[index]!;
    for (let member = 0; member < ticket.players.length; member++) players[playerCount++] = ticket.players[member]!;
    firstPlayer[index + 1] = playerCount;
    sizes[index] = ticket.players.length;
    sinceMs[index] = ticket.sinceMs;
    let reached = stageSeconds.length - 1;
    while (reached > 0 && !hasReached(nowMs - ticket.sinceMs, stageSeconds[reached]!)) reached--;
    ownStage[index] = reached;
    occurs[(stage[index] = matchStage[reached]!)] = true;
  }
  const stages: number[] = [];
  for (let at = occurs.length - 1; at >= 0; at--) if (occurs[at]) stages.push(at);
  return { layout, attributes, nowMs, count, tickets, players, firstPlayer, sizes, sinceMs, ownStage, stage, stages };
}
