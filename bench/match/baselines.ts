import { QueueRoom } from "@colyseus/core";
import maximumWeightMatching from "edmonds-blossom-fixed";
import type { PoolPlayer, PoolTicket } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";

export type Pair = [PoolPlayer, PoolPlayer];
type Fits = (a: PoolPlayer, b: PoolPlayer) => boolean;

/** A duel queue's rules at no wait, written plainly and apart from the matcher. */
function duelRules({ rules, attributes }: QueueConfig): Fits {
  const tests = rules
    .filter((rule) => rule.enabled)
    .map((rule): Fits => {
      if (rule.type === "spread" && rule.attribute === "rating")
        return (a, b) => Math.abs(a.rating - b.rating) <= rule.max;
      if (rule.type === "same") return (a, b) => a.attributes[rule.attribute] === b.attributes[rule.attribute];
      if (rule.type === "latency" && rule.maxSpread === undefined) {
        return (a, b) => {
          for (const region in a.latencies)
            if (a.latencies[region]! <= rule.max && b.latencies[region]! <= rule.max) return true;
          return false;
        };
      }
      const values = rule.type === "atMost" && attributes[rule.attribute]?.values;
      if (!values) throw new Error(`The baselines do not know the rule "${rule.id}".`);
      const allowed = new Set<unknown>(values.slice(0, values.indexOf(String(rule.value)) + 1));
      return (a, b) => allowed.has(a.attributes[rule.attribute]) && allowed.has(b.attributes[rule.attribute]);
    });
  return (a, b) => {
    for (const test of tests) if (!test(a, b)) return false;
    return true;
  };
}

/** Each player in turn takes the first one still waiting that fits. */
export function firstFit(config: QueueConfig, tickets: readonly PoolTicket[]): Pair[] {
  const fits = duelRules(config);
  const waiting: PoolPlayer[] = [];
  const pairs: Pair[] = [];
  for (const { players } of tickets) {
    const player = players[0]!;
    const at = waiting.findIndex((other) => fits(player, other));
    if (at < 0) waiting.push(player);
    else pairs.push([waiting.splice(at, 1)[0]!, player]);
  }
  return pairs;
}

/** The most pairs, and among those the lowest total rating gap, over every pair that the rules allow. */
export function exactOptimum(config: QueueConfig, tickets: readonly PoolTicket[]): Pair[] {
  const fits = duelRules(config);
  const unvisited = new Set(tickets.map((ticket) => ticket.players[0]!));
  const pairs: Pair[] = [];
  // Solving each connected part by itself gives the same answer sooner.
  for (const start of unvisited) {
    const part = [start];
    unvisited.delete(start);
    for (const player of part) {
      for (const other of unvisited) if (fits(player, other) && unvisited.delete(other)) part.push(other);
    }
    const edges = part.flatMap((a, i) =>
      part.flatMap((b, j): [number, number, number][] =>
        i < j && fits(a, b) ? [[i, j, 1e6 - Math.abs(a.rating - b.rating)]] : [],
      ),
    );
    maximumWeightMatching(edges, true).forEach((mate, at) => mate > at && pairs.push([part[at]!, part[mate]!]));
  }
  return pairs;
}

/** Colyseus's own grouping pass. Only its last step, which creates rooms and sends to sockets, is left out. */
class GroupingOnly extends QueueRoom {
  override maxPlayers = 2;
  override processGroupsReady(): void {}
}

/** Fills a room, and returns the pass to time. A pass marks its clients, so each needs a room of its own. */
export function colyseusPass(tickets: readonly PoolTicket[]): () => number {
  const room = new GroupingOnly();
  const send = (): void => {};
  for (const { id, players } of tickets) {
    const client = { sessionId: id, send } as unknown as Parameters<QueueRoom["onJoin"]>[0];
    room.clients.push(client);
    room.onJoin(client, { rank: players[0]!.rating });
  }
  return () => {
    room.reassignMatchGroups();
    return room.groups.length;
  };
}
