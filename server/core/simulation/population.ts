import type { Latencies } from "@/client/values";
import type { PoolPlayer } from "@/server/core/matching/types";
import { largestTeam, type QueueConfig } from "@/server/core/queue-config";
import { drawFor, type PartyDraw } from "./attribute-draws";
import { Random } from "@/server/core/random";
import type { Arrival } from "./types";

export interface PopulationOptions {
  players: number;
  /** Players a second, on average. */
  perSecond: number;
  seed?: number;
  /** Neighbours in the list are near each other, and earlier regions have more players. */
  regions?: readonly string[];
  /** The share of tickets that are parties, where teams have room for them. */
  partyShare?: number;
  ratingDeviation?: number;
  /** A second configuration that the same players will be run through, whose attributes they need too. */
  alsoFor?: QueueConfig;
}

export const POPULATION_DEFAULTS = {
  seed: 1,
  regions: ["eu", "na-east", "na-west", "asia"],
  partyShare: 0.25,
  ratingDeviation: 300,
} as const;

const PARTY_SIZES = [2, 2, 2, 2, 3, 3, 4, 5];
const PARTY_RATING_DEVIATION = 75;
const LEAST_PING_MS = 10;
const MEAN_LAST_MILE_MS = 20;
const PING_BETWEEN_REGIONS_MS = 70;

function attributeDraws(configs: readonly QueueConfig[]): { name: string; draw: PartyDraw }[] {
  const declarations = new Map(configs.toReversed().flatMap((config) => Object.entries(config.attributes)));
  const allRules = configs.flatMap((config) => config.rules);
  return [...declarations.keys()].sort().map((name) => {
    const rules = allRules.filter((rule) => "attribute" in rule && rule.attribute === name);
    return { name, draw: drawFor(declarations.get(name)!, rules) };
  });
}

function drawLatencies(random: Random, regions: readonly string[], home: number): Latencies {
  const lastMileMs = LEAST_PING_MS + random.exponential(MEAN_LAST_MILE_MS);
  const pings = regions.map((region, place) => {
    const distanceMs = Math.abs(place - home) * PING_BETWEEN_REGIONS_MS * (0.75 + random.share() / 2);
    return [region, Math.round(lastMileMs + distanceMs)] as const;
  });
  return Object.fromEntries(pings);
}

/** Made-up arrivals from time 0, at random moments, with whatever the configuration asks of its players. */
export function generatePopulation(config: QueueConfig, options: PopulationOptions): Arrival[] {
  const regions = options.regions ?? POPULATION_DEFAULTS.regions;
  const partyShare = options.partyShare ?? POPULATION_DEFAULTS.partyShare;
  const configs = options.alsoFor ? [config, options.alsoFor] : [config];
  const partySizes = PARTY_SIZES.filter((size) => configs.every((each) => size <= largestTeam(each)));
  const draws = attributeDraws(configs);
  const random = new Random(options.seed ?? POPULATION_DEFAULTS.seed);

  function drawParty(size: number, firstNumber: number): PoolPlayer[] {
    const level = random.normal(config.rating.initial, options.ratingDeviation ?? POPULATION_DEFAULTS.ratingDeviation);
    const home = regions.indexOf(random.pickEarly(regions));
    const drawn = draws.map(({ name, draw }) => ({ name, values: draw(random, size) }));
    return Array.from({ length: size }, (_, member) => {
      const attributes = Object.fromEntries(drawn.map(({ name, values }) => [name, values[member]!]));
      const rating = Math.round(size > 1 ? random.normal(level, PARTY_RATING_DEVIATION) : level);
      return { id: `p${firstNumber + member}`, rating, attributes, latencies: drawLatencies(random, regions, home) };
    });
  }

  const arrivals: Arrival[] = [];
  for (let count = 0, atMs = 0; count < options.players;) {
    const isParty = partySizes.length > 0 && random.share() < partyShare;
    const size = Math.min(isParty ? random.pick(partySizes) : 1, options.players - count);
    arrivals.push({
      id: `t${arrivals.length + 1}`,
      sinceMs: Math.round(atMs),
      players: drawParty(size, count + 1),
      filters: {},
    });
    count += size;
    atMs += random.exponential((size * 1000) / options.perSecond);
  }
  return arrivals;
}
