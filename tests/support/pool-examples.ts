import type { Filters } from "@/client/values";
import { runPass } from "@/server/core/matching/pass";
import type { PoolPlayer, PoolTicket, Proposal } from "@/server/core/matching/types";
import { parseQueueConfig, type QueueConfig } from "@/server/core/queue-config";
import { checkPass } from "./match-checker";

export const NOW_MS = 5_000_000;

type Member = Partial<PoolPlayer>;
type Terms = { waitSeconds?: number; filters?: Filters };

/** A queue of `count` teams of `size`. Rules get their type as their id unless they have one. */
export function queue(count: number, size: number, rules: object[] = [], settings: object = {}): QueueConfig {
  return parseQueueConfig({
    teams: [{ name: "side", count, size }],
    attributes: {
      style: { type: "choice", values: ["casual", "serious"], source: "player" },
      toxicity: { type: "choice", values: ["low", "medium", "high"], source: "profile" },
      level: { type: "number", source: "player" },
      clan: { type: "text", source: "player" },
      maps: { type: "list", source: "player" },
      roles: { type: "list", source: "player" },
    },
    rules: rules.map((rule) => ({ id: (rule as { type: string }).type, ...rule })),
    ...settings,
  });
}

export function party(
  id: string,
  members: number | Member[],
  { waitSeconds = 0, filters = {} }: Terms = {},
): PoolTicket {
  const given = typeof members === "number" ? Array.from({ length: members }, (): Member => ({})) : members;
  const players = given.map((member, at) => ({
    id: `${id}.${at}`,
    rating: 1500,
    attributes: {},
    latencies: {},
    ...member,
  }));
  return { id, sinceMs: NOW_MS - waitSeconds * 1000, players, filters };
}

export function solo(id: string, { waitSeconds, filters, ...member }: Member & Terms = {}): PoolTicket {
  return party(id, [{ id, ...member }], { waitSeconds, filters });
}

/** A pass that has been through the independent checker. */
export function checkedPass(config: QueueConfig, tickets: PoolTicket[]): Proposal[] {
  const proposals = runPass(config, tickets, NOW_MS);
  const faults = checkPass(config, tickets, proposals, NOW_MS);
  if (faults.length > 0) throw new Error(faults.join("\n"));
  return proposals;
}

/** Each match in a form that is easy to compare, in alphabetical order: "a b v c d". */
export function matchesOf(config: QueueConfig, tickets: PoolTicket[]): string[] {
  const ids = (team: Proposal["teams"][number]): string =>
    team.tickets
      .map(({ id }) => id)
      .sort()
      .join(" ");
  return checkedPass(config, tickets)
    .map(({ teams }) => teams.map(ids).sort().join(" v "))
    .sort();
}

export function leftOver(config: QueueConfig, tickets: PoolTicket[]): string[] {
  const placed = new Set(checkedPass(config, tickets).flatMap(({ teams }) => teams.flatMap((team) => team.tickets)));
  return tickets.filter((ticket) => !placed.has(ticket)).map(({ id }) => id);
}
