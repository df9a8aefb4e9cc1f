import type { QueueConfig } from "../queue-config";
import { runPass } from "./pass";
import type { PoolTicket } from "./types";

/** Trying rules one by one takes a pass for each, so it is done only for small groups. */
const MOST_TICKETS = 24;
/** Rules about a whole team or match, which no two tickets break by themselves, are the likeliest obstacles. */
const LIKELIEST = ["noRematch", "roles", "teamBalance"];

/** The id of a rule without which these tickets would make a match; null if they make one anyway, or none helps. */
export type ObstacleFinder = (tickets: readonly PoolTicket[]) => string | null;

/** After `mostGroups` different groups, it answers null. */
export function obstacleFinder(config: QueueConfig, nowMs: number, mostGroups: number): ObstacleFinder {
  const variants = config.rules
    .toSorted((a, b) => LIKELIEST.indexOf(b.type) - LIKELIEST.indexOf(a.type))
    .map((rule) => ({ id: rule.id, without: { ...config, rules: config.rules.filter((other) => other !== rule) } }));
  const known = new Map<string, string | null>();
  return (tickets) => {
    if (tickets.length > MOST_TICKETS) return null;
    const key = JSON.stringify(tickets.map((ticket) => ticket.id).sort());
    if (!known.has(key) && known.size < mostGroups) {
      const matches = (rules: QueueConfig): boolean => runPass(rules, tickets, nowMs).length > 0;
      known.set(key, matches(config) ? null : (variants.find(({ without }) => matches(without))?.id ?? null));
    }
    return known.get(key) ?? null;
  };
}
