import type { Filter, Filters } from "@/client/values";
import { declarationOf, positionOf, type AttributeDeclaration } from "../attributes-schema";
import type { Pool } from "../matching/pool";
import type { Check, Classes } from "./rule-type";
import { Codes, itemsOf, sharedValue, ticketValues } from "./ticket-values";

/** Whether another ticket has what one filter asks for. */
type Demand = (other: number) => boolean;

/**
 * A filter on a declared attribute asks that every player of every other ticket has the value. Any other key is a
 * private code, which the other tickets must carry as a filter of their own.
 */
export function checkTicketFilters(pool: Pool): Check {
  const { declaredKeys, rangedCodes, hasCodes } = surveyFilters(pool);
  if (declaredKeys.size === 0 && !hasCodes) return {};

  const demands = new Array<Demand[] | undefined>(pool.count).fill(undefined);
  const classes: Classes[] = [];
  const ask = (key: string, demandOf: (filter: Filter) => Demand): void => {
    pool.tickets.forEach(({ filters }, ticket) => {
      if (filters[key] !== undefined) (demands[ticket] ??= []).push(demandOf(filters[key]));
    });
  };
  for (const key of declaredKeys) {
    const declaration = declarationOf(pool.attributes, key)!;
    ask(key, attributeDemands(pool, key, declaration));
    if (declaration.type !== "list") classes.push(wantedClasses(pool, key));
  }
  const codes = hasCodes ? codeClasses(pool, declaredKeys, rangedCodes) : null;
  if (codes) classes.push(codes);

  const accepts = (asker: number, other: number): boolean => {
    const own = demands[asker];
    if (own) for (let at = 0; at < own.length; at++) if (!own[at]!(other)) return false;
    return true;
  };
  const shareCodes = (a: number, b: number): boolean =>
    !codes ||
    (codes.codes[a] === codes.codes[b] &&
      (rangedCodes.size === 0 || rangesMeet(pool.tickets[a]!.filters, pool.tickets[b]!.filters, rangedCodes)));
  return {
    pairs: (a, b) => accepts(a, b) && accepts(b, a) && shareCodes(a, b),
    classes,
    classesDecide: declaredKeys.size === 0 && rangedCodes.size === 0,
  };
}

function surveyFilters(pool: Pool): { declaredKeys: Set<string>; rangedCodes: Set<string>; hasCodes: boolean } {
  const survey = { declaredKeys: new Set<string>(), rangedCodes: new Set<string>(), hasCodes: false };
  for (let ticket = 0; ticket < pool.count; ticket++) {
    const { filters } = pool.tickets[ticket]!;
    for (const key in filters) {
      if (declarationOf(pool.attributes, key)) {
        survey.declaredKeys.add(key);
      } else {
        survey.hasCodes = true;
        if (typeof filters[key] === "object") survey.rangedCodes.add(key);
      }
    }
  }
  return survey;
}

function attributeDemands(pool: Pool, key: string, declaration: AttributeDeclaration): (filter: Filter) => Demand {
  if (declaration.type === "list") {
    return (item) => (other) =>
      pool.tickets[other]!.players.every((player) => itemsOf(player, key).includes(item as string));
  }
  if (declaration.type === "text") {
    const texts = pool.tickets.map((_, ticket) => sharedValue(pool, ticket, key));
    return (text) => (other) => texts[other] === text;
  }
  const lowest = ticketValues(pool, key, "min");
  const highest = ticketValues(pool, key, "max");
  return (filter) => {
    const range = typeof filter === "object" ? filter : { min: filter, max: filter };
    const min = range.min === undefined ? -Infinity : positionOf(declaration, range.min);
    const max = range.max === undefined ? Infinity : positionOf(declaration, range.max);
    return (other) => lowest[other]! >= min && highest[other]! <= max;
  };
}

/**
 * Links each ticket's own value of an attribute to the value it asks for. Tickets whose values are not linked cannot
 * meet, so two players who ask only for each other find each other in a pool of any size.
 */
function wantedClasses(pool: Pool, key: string): Classes {
  const values = new Codes<unknown>();
  const anyValue = values.of(Symbol("any value"));
  const links: number[] = [];
  const rootOf = (code: number): number => {
    while (links[code] !== code) code = links[code] = links[links[code]!]!;
    return code;
  };
  const codes = pool.tickets.map(({ filters }, ticket) => {
    const filter = filters[key];
    const own = values.of(sharedValue(pool, ticket, key));
    const wanted = filter === undefined || typeof filter === "object" ? anyValue : values.of(filter);
    while (links.length < values.count) links.push(links.length);
    links[rootOf(own)] = rootOf(wanted);
    return own;
  });
  return { codes: codes.map(rootOf), count: values.count };
}

/** Tickets can meet only with the same private keys, and the same values under keys where nobody gave a range. */
function codeClasses(pool: Pool, declaredKeys: ReadonlySet<string>, rangedCodes: ReadonlySet<string>): Classes {
  const signatures = new Codes<string>();
  const codes = pool.tickets.map(({ filters }) => {
    const keys = Object.keys(filters).filter((key) => !declaredKeys.has(key));
    return signatures.of(JSON.stringify(keys.sort().map((key) => (rangedCodes.has(key) ? key : [key, filters[key]]))));
  });
  return { codes, count: signatures.count };
}

function rangesMeet(ours: Filters, theirs: Filters, rangedCodes: ReadonlySet<string>): boolean {
  for (const key in ours) {
    if (!rangedCodes.has(key) || ours[key] === theirs[key]) continue;
    const [ourMin, ourMax] = boundsOf(ours[key]!);
    const [theirMin, theirMax] = boundsOf(theirs[key]!);
    if (!(ourMin <= theirMax && theirMin <= ourMax)) return false;
  }
  return true;
}

function boundsOf(filter: Filter): [number, number] {
  if (typeof filter === "object") return [Number(filter.min ?? -Infinity), Number(filter.max ?? Infinity)];
  return typeof filter === "number" ? [filter, filter] : [NaN, NaN];
}
