import {
  RATING,
  declarationOf,
  positionOf,
  type AttributeDeclaration,
  type AttributeDeclarations,
} from "../attributes-schema";
import { hasReached } from "../rules/limits-over-time";
import type { Layout } from "./layout";
import type { PoolPlayer, PoolTicket } from "./types";

/** The part of a queue's plan that reading its tickets takes. */
export interface PoolPlan {
  layout: Layout;
  attributes: AttributeDeclarations;
  stageSeconds: readonly number[];
  /** For each stage, the first one that is the same to a match: steps that go by a ticket's own wait do not count. */
  matchStage: readonly number[];
  /** The numbers and choices that the rules read. */
  scales: readonly string[];
}

/** The waiting tickets at one moment, as columns. Inside the matcher a ticket is its index here. */
export interface Pool extends Pick<PoolPlan, "layout" | "attributes"> {
  nowMs: number;
  count: number;
  tickets: readonly PoolTicket[];
  /** A ticket's players are those from `firstPlayer[ticket]` up to `firstPlayer[ticket + 1]`. */
  players: readonly PoolPlayer[];
  firstPlayer: Int32Array;
  sizes: Int32Array;
  sinceMs: Float64Array;
  /** The stage that each ticket's own wait has reached. */
  ownStage: Uint16Array;
  /** The stage of a match that goes by this ticket's wait. */
  stage: Uint16Array;
  /** The values that occur in `stage`, latest first. */
  stages: readonly number[];
  hasFilters: boolean;
  hasBlocks: boolean;
  /** For the attributes read so far, each player's place on the scale; NaN where they have no value. */
  scales: Map<string, Float64Array>;
}

/**
 * In a large pool, fetching a ticket from memory costs more than all that is then done with it. So each ticket is read
 * only once, along with the attribute values that the rules will ask for.
 */
export function buildPool(plan: PoolPlan, tickets: readonly PoolTicket[], nowMs: number): Pool {
  const { layout, attributes, matchStage } = plan;
  const count = tickets.length;
  const { sinceMs, sizes, ownStage, stage, firstPlayer } = ticketColumns(count);
  const readers = plan.scales.map((attribute) => new ScaleReader(attributes, attribute, count));
  const players = new Array<PoolPlayer>(count);
  const occurs = matchStage.map(() => false);
  let hasFilters = false;
  let hasBlocks = false;
  let playerCount = 0;

  for (let index = 0; index < count; index++) {
    const ticket = tickets[index]!;
    for (let member = 0; member < ticket.players.length; member++) {
      const player = ticket.players[member]!;
      for (let at = 0; at < readers.length; at++) readers[at]!.read(player, playerCount);
      if (player.blocked?.length) hasBlocks = true;
      players[playerCount++] = player;
    }
    hasFilters ||= hasKeys(ticket.filters);
    firstPlayer[index + 1] = playerCount;
    sizes[index] = ticket.players.length;
    sinceMs[index] = ticket.sinceMs;
    ownStage[index] = stageAfter(plan, nowMs - ticket.sinceMs);
    occurs[(stage[index] = matchStage[ownStage[index]!]!)] = true;
  }

  const stages = [...occurs.keys()].filter((at) => occurs[at]).reverse();
  const scales = new Map(readers.map((reader) => [reader.attribute, reader.places]));
  // prettier-ignore
  return {
    layout, attributes, nowMs, count, tickets, players, firstPlayer, sizes, sinceMs, ownStage, stage, stages,
    hasFilters, hasBlocks, scales,
  };
}

/** Each player's place on the scale of a number or a choice. */
export function scaleOf({ scales, attributes, players }: Pool, attribute: string): Float64Array {
  if (!scales.has(attribute)) {
    const reader = new ScaleReader(attributes, attribute, players.length);
    players.forEach((player, at) => reader.read(player, at));
    scales.set(attribute, reader.places);
  }
  return scales.get(attribute)!;
}

class ScaleReader {
  /** May be longer than the list of players. */
  places: Float64Array;
  private readonly declaration: AttributeDeclaration;
  private readonly isRating: boolean;

  constructor(
    attributes: AttributeDeclarations,
    readonly attribute: string,
    expectedPlayers: number,
  ) {
    this.places = new Float64Array(expectedPlayers);
    this.declaration = declarationOf(attributes, attribute)!;
    this.isRating = attribute === RATING;
  }

  read(player: PoolPlayer, at: number): void {
    const { places } = this;
    if (at === places.length) (this.places = new Float64Array(2 * at)).set(places);
    this.places[at] = this.isRating ? player.rating : positionOf(this.declaration, player.attributes[this.attribute]);
  }
}

/** They share one buffer, because for a small pool allocating the columns costs more than filling them. */
function ticketColumns(count: number): Pick<Pool, "sinceMs" | "sizes" | "ownStage" | "stage" | "firstPlayer"> {
  const buffer = new ArrayBuffer(20 * count + 4);
  return {
    sinceMs: new Float64Array(buffer, 0, count),
    firstPlayer: new Int32Array(buffer, 8 * count, count + 1),
    sizes: new Int32Array(buffer, 12 * count + 4, count),
    ownStage: new Uint16Array(buffer, 16 * count + 4, count),
    stage: new Uint16Array(buffer, 18 * count + 4, count),
  };
}

function stageAfter({ stageSeconds }: PoolPlan, waitMs: number): number {
  let stage = 0;
  while (stage + 1 < stageSeconds.length && hasReached(waitMs, stageSeconds[stage + 1]!)) stage++;
  return stage;
}

function hasKeys(record: object): boolean {
  for (const key in record) if (key) return true;
  return false;
}
