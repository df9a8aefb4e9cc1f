import type { QueueConfig } from "../queue-config";
import { typeOf } from "../rules";
import { runPass } from "./pass";
import type { Flow, PoolTicket } from "./types";

/** Trying rules one by one takes a pass for each, so it is done only for small groups. */
const MOST_TICKETS = 24;

/** Why some tickets make no match: patience holds it back, or else the id of a rule without which they would. */
export interface Trial {
  heldBack: boolean;
  obstacle?: string;
}

/** Null for a group that was not tried. */
export type ObstacleFinder = (tickets: readonly PoolTicket[]) => Trial | null;

/** It tries no more than `mostGroups` different groups. */
export function obstacleFinder(config: QueueConfig, nowMs: number, mostGroups: number, flow?: Flow): ObstacleFinder {
  const variants = config.rules
    .toSorted((a, b) => (typeOf(b).blameRank ?? 0) - (typeOf(a).blameRank ?? 0))
    .map((rule) => ({ id: rule.id, without: { ...config, rules: config.rules.filter((other) => other !== rule) } }));
  const known = new Map<string, Trial>();
  return (tickets) => {
    if (tickets.length > MOST_TICKETS) return null;
    const key = JSON.stringify(tickets.map((ticket) => ticket.id).sort());
    if (!known.has(key) && known.size < mostGroups) {
      const matches = (rules: QueueConfig): boolean => runPass(rules, tickets, nowMs).length > 0;
      const obstacle = (): string | undefined => variants.find(({ without }) => matches(without))?.id;
      const isHeld = (): boolean => flow !== undefined && runPass(config, tickets, nowMs, flow).length === 0;
      known.set(key, matches(config) ? { heldBack: isHeld() } : { heldBack: false, obstacle: obstacle() });
    }
    return known.get(key) ?? null;
  };
}
