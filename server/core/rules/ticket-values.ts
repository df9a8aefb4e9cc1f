import type { AttributeValue } from "@/client/values";
import { RATING } from "../attributes-schema";
import { scaleOf, type Pool } from "../matching/pool";
import type { PoolPlayer } from "../matching/types";
import type { Group } from "./rule-type";

export function valueOf(player: PoolPlayer, attribute: string): AttributeValue | undefined {
  return attribute === RATING ? player.rating : player.attributes[attribute];
}

/** A list attribute's items. A single value counts as a list of one, and a missing value as an empty list. */
export function itemsOf(player: PoolPlayer, attribute: string): readonly string[] {
  const value = player.attributes[attribute];
  return Array.isArray(value) ? value : typeof value === "string" ? [value] : [];
}

export type PartyValue = "mean" | "max" | "min" | "sum";

/** Each ticket's place on an attribute's scale; NaN when any of its players has no value. Not to be written to. */
export function ticketValues(pool: Pool, attribute: string, party: PartyValue = "mean"): Float64Array {
  const { players, firstPlayer, count } = pool;
  const places = scaleOf(pool, attribute);
  if (players.length === count) return places;
  const values = new Float64Array(count);
  for (let ticket = 0; ticket < count; ticket++) {
    const first = firstPlayer[ticket]!;
    const end = firstPlayer[ticket + 1]!;
    let value = places[first]!;
    for (let at = first + 1; at < end; at++) {
      const own = places[at]!;
      value = party === "max" ? Math.max(value, own) : party === "min" ? Math.min(value, own) : value + own;
    }
    values[ticket] = party === "mean" ? value / (end - first) : value;
  }
  return values;
}

/** Numbers distinct values from 0 in the order that they are first seen. */
export class Codes<Value> {
  private readonly known = new Map<Value, number>();

  get count(): number {
    return this.known.size;
  }

  of(value: Value): number {
    let code = this.known.get(value);
    if (code === undefined) this.known.set(value, (code = this.known.size));
    return code;
  }

  values(): Value[] {
    return [...this.known.keys()];
  }
}

/** The value that all of a ticket's players have; undefined when one has none or they differ. */
export function sharedValue(
  { players, firstPlayer }: Pool,
  ticket: number,
  attribute: string,
): AttributeValue | undefined {
  const first = firstPlayer[ticket]!;
  const end = firstPlayer[ticket + 1]!;
  const value = valueOf(players[first]!, attribute);
  for (let at = first + 1; at < end; at++) if (valueOf(players[at]!, attribute) !== value) return undefined;
  return value;
}

/** Highest minus lowest of a group's values, leaving out missing ones. */
export function rangeOf(values: ArrayLike<number>, group: Group): number {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let at = 0; at < group.length; at++) {
    const value = values[group[at]!]!;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  return highest > lowest ? highest - lowest : 0;
}

/** An attribute's name as words in a sentence: `playStyle` is "play style". */
export function spoken(attribute: string): string {
  return attribute
    .replace(/([a-z0-9])([A-Z])/g, "$1 $2")
    .replace(/[_.-]+/g, " ")
    .toLowerCase();
}
