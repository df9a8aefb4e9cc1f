import type { PoolPlayer, PoolTicket } from "@/server/core/matching/types";
import { parseQueueConfig, type QueueConfig } from "@/server/core/queue-config";
import { Dice, NOW_MS } from "./random-queues";

/** A queue made to fit one match, and other tickets that could be mistaken for its players. */
export interface Planted {
  config: QueueConfig;
  teams: PoolTicket[][];
  /** The tickets of the match in no order, alone and mixed with the others. */
  alone: PoolTicket[];
  amongOthers: PoolTicket[];
}

const ROLES = ["damage", "tank", "healer", "scout", "pilot", "medic", "sniper", "builder"];
const REGIONS = ["east", "west", "south"];

function shuffled<T>(dice: Dice, items: readonly T[]): T[] {
  const keyed = items.map((item) => ({ item, key: dice.below(1e9) }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const gap = (values: number[]): number => Math.max(...values) - Math.min(...values);
const ratingOf = (tickets: PoolTicket[]): number => mean(tickets.flatMap((t) => t.players.map(({ rating }) => rating)));

/** 2 to 25 teams, with fractional ratings and any of: parties, roles, flexible players, limits, a short start. */
export function plantMatch(seed: number): Planted {
  const dice = new Dice(seed);
  const count = dice.pick([2, 2, 3, 4, 2 + dice.below(24), 2 + dice.below(24)]);
  const size = 2 + dice.below(Math.min(dice.pick([4, 6, 49]), Math.floor(100 / count) - 1));
  const minSize = dice.chance(25) ? Math.ceil(size / 2) : size;
  const roles = ROLES.slice(0, dice.pick([2, 3, 3, 3, 5, 8]));
  const slotCount = dice.pick([0, minSize, 1 + dice.below(minSize)]);
  const slots = Array.from({ length: slotCount }, () => dice.pick(roles));
  const partyPercent = dice.pick([0, 30, 70]);
  const flexiblePercent = dice.pick([0, 0, 15, 40]);
  const isEven = dice.chance(50);

  let made = 0;
  const player = (role: string, rating: number, region: string): PoolPlayer => ({
    id: `p${made++}`,
    rating: Math.round(10 * rating) / 10,
    attributes: { roles: [...new Set([role, ...dice.some(roles, flexiblePercent)])] },
    latencies: Object.fromEntries([region, ...dice.some(REGIONS, 40)].map((name) => [name, 20 + dice.below(50)])),
  });
  const intoTickets = (players: PoolPlayer[]): PoolTicket[] => {
    const tickets: PoolTicket[] = [];
    while (players.length > 0) {
      const party = players.splice(0, dice.chance(partyPercent) ? 2 + dice.below(Math.min(5, size - 1)) : 1);
      tickets.push({ id: party[0]!.id, sinceMs: NOW_MS - dice.below(9000), players: party, filters: {} });
    }
    return tickets;
  };

  const teams = Array.from({ length: count }, () => {
    const offsets = Array.from({ length: minSize + dice.below(size - minSize + 1) }, () => dice.below(4000) / 10);
    const base = 1500 - (isEven ? mean(offsets) + dice.below(100) / 10 : 200);
    const players = offsets.map((offset, seat) => player(slots[seat] ?? "none", base + offset, "east"));
    return intoTickets(shuffled(dice, players));
  });
  const others = Array.from({ length: 1 + dice.below(3 * count) }, () => {
    const region = dice.pick(REGIONS);
    const role = (): string => (dice.chance(85) ? dice.pick([roles[0]!, "none"]) : dice.pick(roles));
    return intoTickets(Array.from({ length: size }, () => player(role(), 1000 + dice.below(10_000) / 10, region)));
  });

  const tickets = teams.flat();
  const rules = [
    { type: "spread", attribute: "rating", max: Math.ceil(gap(tickets.map((ticket) => ratingOf([ticket])))) + 1 },
    { type: "teamBalance", attribute: "rating", max: Math.ceil(gap(teams.map(ratingOf))) + dice.pick([10, 25]) },
    { type: "latency", max: 80 },
  ];
  const slotCounts = Object.fromEntries(slots.map((role) => [role, slots.filter((slot) => slot === role).length]));
  const rolesRules = slotCount > 0 ? [{ type: "roles", attribute: "roles", slots: slotCounts }] : [];
  const config = parseQueueConfig({
    teams: [{ name: "team", count, size, minSize }],
    attributes: { roles: { type: "list", source: "player" } },
    rules: [...dice.some(rules, 50), ...rolesRules].map((rule) => ({ id: rule.type, ...rule })),
    startShortAfterSeconds: 0,
  });
  return { config, teams, alone: shuffled(dice, tickets), amongOthers: shuffled(dice, [...tickets, ...others.flat()]) };
}
