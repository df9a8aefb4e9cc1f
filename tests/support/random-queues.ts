import fc from "fast-check";
import type { Attributes, Filters } from "@/client/values";
import type { PoolPlayer, PoolTicket } from "@/server/core/matching/types";
import { largestTeam, parseQueueConfig, type QueueConfig, type QueueConfigInput } from "@/server/core/queue-config";

export const NOW_MS = 1_000_000;

export interface Scenario {
  config: QueueConfig;
  tickets: PoolTicket[];
}

type Teams = QueueConfigInput["teams"];

export const DUEL: Teams = [{ name: "side", count: 2, size: 1 }];
export const SMALL_LAYOUTS: Teams[] = [
  DUEL,
  [{ name: "crew", size: 1 }],
  [{ name: "crew", size: 2 }],
  [{ name: "crew", size: 4, minSize: 2 }],
  [{ name: "side", count: 2, size: 2 }],
  [{ name: "side", count: 2, size: 3 }],
  [{ name: "side", count: 2, size: 3, minSize: 1 }],
  [{ name: "side", count: 3, size: 2 }],
  [{ name: "racer", count: 4, size: 1 }],
  [
    { name: "hunters", size: 3, minSize: 2 },
    { name: "monster", size: 1 },
  ],
];
export const LARGE_LAYOUTS: Teams[] = [
  [{ name: "side", count: 2, size: 5 }],
  [{ name: "side", count: 2, size: 12, minSize: 8 }],
  [{ name: "squad", count: 6, size: 4, minSize: 3 }],
  [{ name: "racer", count: 20, size: 1 }],
  [{ name: "squad", count: 3, size: 3 }],
  [{ name: "squad", count: 25, size: 2 }],
];

const TIERS = ["bronze", "silver", "gold"];
const ROLES = ["tank", "healer", "damage"];
const MAPS = ["dunes", "docks", "mines", "ruins"];
const REGIONS = ["east", "west", "south"];

const ATTRIBUTES: QueueConfigInput["attributes"] = {
  level: { type: "number" },
  tier: { type: "choice", values: TIERS },
  mode: { type: "text", source: "player" },
  maps: { type: "list", source: "player" },
  roles: { type: "list", values: ROLES, source: "player" },
};

/** Seeded choices. */
export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d) + 0x9e3779b9) | 0;
    return Math.floor(((Math.imul(this.state ^ (this.state >>> 13), 0x297a2d39) >>> 0) / 2 ** 32) * limit);
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  some<T>(items: readonly T[], percent: number): T[] {
    return items.filter(() => this.chance(percent));
  }
}

/** Each type of rule: its fixed fields, and limits that steps draw afresh, so that they tighten as well as relax. */
const RULES: ((dice: Dice) => [fixed: object, limits: () => object])[] = [
  (d) => [
    { type: "spread", attribute: "rating", party: d.pick(["mean", "max", "min"]) },
    () => ({ max: 100 + d.below(500) }),
  ],
  (d) => [{ type: "spread", attribute: d.pick(["level", "tier"]) }, () => ({ max: 1 + d.below(8) })],
  (d) => [{ type: "same", attribute: d.pick(["mode", "tier"]) }, () => ({})],
  (d) => [{ type: "atMost", attribute: "tier" }, () => ({ value: d.pick(TIERS) })],
  (d) => [{ type: "bucket", attribute: "rating" }, () => ({ edges: d.some([1300, 1500, 1700], 40) })],
  (d) => [{ type: "overlap", attribute: "maps" }, () => ({ min: d.below(3) })],
  (d) => [{ type: "latency" }, () => ({ max: 60 + d.below(80), ...(d.chance(30) && { maxSpread: 30 + d.below(50) }) })],
  (d) => [
    { type: "teamBalance", attribute: d.pick(["rating", "rating", "level"]) },
    () => ({ max: d.pick([2, 20, 100]) }),
  ],
  (d) => [{ type: "roles", attribute: "roles" }, () => ({ slots: { tank: d.below(2), healer: d.below(2) } })],
  (d) => [{ type: "noRematch" }, () => ({ seconds: d.pick([0, 60, 600]) })],
];

function randomConfig(dice: Dice, teams: Teams): QueueConfig {
  const rules = Array.from({ length: dice.below(5) }, (_, at) => {
    const [fixed, limits] = dice.pick(RULES)(dice);
    const expand = dice
      .some([10, 20, 40], 30)
      .map((afterSeconds) => ({ afterSeconds, enabled: dice.chance(70), ...limits() }));
    return {
      id: `rule${at}`,
      enabled: dice.chance(90),
      weight: dice.pick([undefined, 1, 5]),
      expand,
      ...fixed,
      ...limits(),
    };
  });
  const settings = { expandBy: dice.pick(["oldest", "oldest", "newest"]), startShortAfterSeconds: dice.pick([0, 15]) };
  try {
    return parseQueueConfig({ teams, attributes: ATTRIBUTES, rules, ...settings });
  } catch (error) {
    if (!String(error).includes("can never be filled")) throw error;
    return randomConfig(dice, teams);
  }
}

function randomPlayer(dice: Dice, id: string, anyId: () => string): PoolPlayer {
  const attributes: Attributes = {
    level: dice.below(10),
    tier: dice.chance(70) ? "bronze" : dice.pick(TIERS),
    mode: dice.chance(85) ? "solo" : "draft",
    maps: dice.some(MAPS, 80),
    roles: dice.some(ROLES, 45),
  };
  return {
    id,
    rating: 1200 + (dice.chance(50) ? dice.below(60) * 10 : dice.below(6000) / 10),
    attributes: Object.fromEntries(dice.some(Object.entries(attributes), 97)),
    latencies: Object.fromEntries(dice.some(REGIONS, 90).map((region) => [region, 10 + dice.below(100)])),
    blocked: dice.chance(8) ? [anyId()] : undefined,
    playedAtMs: dice.chance(40) ? { [anyId()]: NOW_MS - dice.pick([1000, 60_000, 100_000]) } : undefined,
  };
}

const FILTERS: Filters[] = [
  { quest: "ring" },
  { quest: "ring", open: true },
  { quest: 3 },
  { quest: { min: 2, max: 4 } },
  { mode: "solo" },
  { mode: "draft" },
  { maps: "dunes" },
  { tier: { max: "silver" } },
  { tier: "bronze" },
  { level: { min: 2 } },
  { rating: { min: 1300, max: 1700 } },
];

function randomTickets(dice: Dice, config: QueueConfig, count: number): PoolTicket[] {
  const partyPercent = dice.pick([0, 30, 70]);
  const filterPercent = dice.pick([0, 0, 15, 60]);
  const waitsMs = dice.pick([[0], [0, 10_000, 15_000, 45_000], null]);
  const anyId = (): string => `t${dice.below(count)}.0`;
  return Array.from({ length: count }, (_, at) => {
    const size = dice.chance(partyPercent) ? 1 + dice.below(Math.min(5, largestTeam(config) + 1)) : 1;
    return {
      id: `t${at}`,
      sinceMs: NOW_MS - (waitsMs ? dice.pick(waitsMs) : dice.below(50_000)),
      players: Array.from({ length: size }, (_, member) => randomPlayer(dice, `t${at}.${member}`, anyId)),
      filters: dice.chance(filterPercent) ? dice.pick(FILTERS) : {},
    };
  });
}

function randomScenario(seed: number, layouts: readonly Teams[], mostTickets: number): Scenario {
  const dice = new Dice(seed);
  const config = randomConfig(dice, dice.pick(layouts));
  return { config, tickets: randomTickets(dice, config, mostTickets - dice.below(Math.ceil(mostTickets * 0.6))) };
}

/** Runs a property over random queues. A failure prints the seed that replays it; `MATCHER_RUNS` multiplies the runs. */
export function forRandomQueues(
  { layouts, mostTickets, runs }: { layouts: readonly Teams[]; mostTickets: number; runs: number },
  property: (scenario: Scenario) => void,
): void {
  forSeeds(runs, (seed) => property(randomScenario(seed, layouts, mostTickets)));
}

export function forSeeds(runs: number, property: (seed: number) => void): void {
  const seeds = fc.noShrink(fc.noBias(fc.integer()));
  fc.assert(fc.property(seeds, property), { seed: 1, numRuns: runs * Number(process.env.MATCHER_RUNS ?? 1) });
}
