import type { Attributes, AttributeValue, Latencies } from "@/client/values";
import { declarationOf, positionOf, RATING } from "@/server/core/attributes-schema";
import { matchSize, type QueueConfig } from "@/server/core/queue-config";
import { everyStage, needsOf } from "@/server/core/rules";
import { generatePopulation, POPULATION_DEFAULTS } from "@/server/core/simulation/population";
import { Random } from "@/server/core/random";

/** What a bot brings to a queue. */
export interface Persona {
  rating: number;
  attributes: Attributes;
  latencies: Latencies;
}

/** Where bots play. */
export interface Venue {
  config: QueueConfig;
  /** Made up when the server has none, so that a latency rule still has pings to read. */
  regions: readonly string[];
}

const RATING_DEVIATION = 120;
const MOST_RATING_SCATTER = 30;
const BEST_PING_MS = 30;

const MOODS = "Swift Quiet Brave Lucky Rusty Sly Jolly Grim Bold Calm Wild Tiny Neon Frosty Amber Dusty Keen".split(
  " ",
);
const BEASTS = "Otter Falcon Badger Lynx Heron Gecko Moose Viper Panda Raven Yak Koi Wasp Fox Newt Crab".split(" ");

/** The lists' lengths share no factor, so names repeat only after every pair has been used. */
export function botName(number: number): string {
  return `${MOODS[number % MOODS.length]} ${BEASTS[number % BEASTS.length]}`;
}

/**
 * The persona of a queue's n-th bot. Bots come in groups of one match's size that suit each other, so that even the
 * fewest bots find a match under any rules. Groups differ, which gives the rules something to decide.
 */
export function personaOf(venue: Venue, seed: number, index: number): Persona {
  const group = Math.floor(index / matchSize(venue.config).max);
  const model = drawPersona(venue, Math.imul(seed, 7919) + group);
  return lookalike(venue, [withinLimits(venue.config, model)], new Random(Math.imul(seed, 104_729) + index));
}

/** A persona that the queue's rules let into a match with these players, who are one ticket. */
export function lookalike(
  venue: Venue,
  players: readonly Persona[],
  random: Random,
  { sameRating = false } = {},
): Persona {
  const { config } = venue;
  const attributes = drawPersona(venue, 0).attributes;
  for (const name of Object.keys(config.attributes)) {
    const values = players.flatMap((player) => (name in player.attributes ? [player.attributes[name]!] : []));
    const value = everyRole(config, name) ?? ticketValue(config, name, values);
    if (value !== undefined) attributes[name] = value;
  }
  const ratings = players.map(({ rating }) => rating);
  const offset = sameRating ? 0 : Math.trunc((random.share() - 0.5) * scatter(config));
  const rating = Number(ticketValue(config, RATING, ratings)) + offset;
  return { rating, attributes, latencies: players[0]?.latencies ?? {} };
}

/** A persona's attributes by where they go: in the profile, or on the ticket. */
export function bySource({ config }: Venue, { attributes }: Persona, source: "player" | "profile"): Attributes {
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => config.attributes[name]?.source === source));
}

function drawPersona({ config, regions }: Venue, seed: number): Persona {
  const options = { players: 1, perSecond: 1, partyShare: 0, ratingDeviation: RATING_DEVIATION, seed };
  const places = regions.length > 0 ? regions : POPULATION_DEFAULTS.regions;
  return generatePopulation(config, { ...options, regions: places })[0]!.players[0]!;
}

/** A drawn persona can break a rule all by itself, and would then wait for ever. */
function withinLimits(config: QueueConfig, persona: Persona): Persona {
  const values: Attributes = { ...persona.attributes, [RATING]: persona.rating };
  let bestPingMs = BEST_PING_MS;
  for (const rule of config.rules) {
    const { pingMs = Infinity, highest } = needsOf(rule);
    bestPingMs = Math.min(bestPingMs, pingMs);
    if (highest === undefined || !("attribute" in rule)) continue;
    const declaration = declarationOf(config.attributes, rule.attribute)!;
    const isOver = positionOf(declaration, values[rule.attribute]) > positionOf(declaration, highest);
    if (isOver) values[rule.attribute] = highest;
  }
  const excessMs = Math.max(0, Math.min(...Object.values(persona.latencies)) - bestPingMs);
  const latencies = Object.entries(persona.latencies).map(([region, pingMs]) => [region, pingMs - excessMs] as const);
  const { [RATING]: rating, ...attributes } = values;
  return { rating: Number(rating), attributes, latencies: Object.fromEntries(latencies) };
}

function everyRole(config: QueueConfig, name: string): string[] | undefined {
  const rules = everyStage(config.rules).filter((rule) => "attribute" in rule && rule.attribute === name);
  const slots = rules.map((rule) => needsOf(rule).slots).filter((slots) => slots !== undefined);
  return slots.length > 0 ? [...new Set(slots.flatMap(Object.keys))] : undefined;
}

/** The value by which the rules know a party. */
function ticketValue(config: QueueConfig, name: string, values: AttributeValue[]): AttributeValue | undefined {
  const numbers = values.filter((value) => typeof value === "number");
  if (numbers.length === 0) return values[0];
  const way = config.rules.flatMap((rule) => (rule.type === "spread" && rule.attribute === name ? rule.party : []))[0];
  if (way === "max" || way === "min") return Math[way](...numbers);
  return numbers.reduce((sum, value) => sum + value) / numbers.length;
}

/** How far apart the ratings of one match's bots can be without any rule minding. */
function scatter(config: QueueConfig): number {
  const rules = config.rules.filter((rule) => "attribute" in rule && rule.attribute === RATING);
  return Math.min(MOST_RATING_SCATTER, ...rules.map((rule) => ("max" in rule ? rule.max : 0)));
}
