import type { Filter } from "@/client/values";
import { declarationOf, positionOf, type AttributeDeclaration } from "../attributes-schema";
import type { Pool } from "../matching/pool";
import { checkPrivateCodes } from "./private-codes";
import type { Check, Classes } from "./rule-type";
import { Codes, itemsOf, sharedValue, ticketValues } from "./ticket-values";

type Pairs = NonNullable<Check["pairs"]>;

/** A filter on an attribute asks that every player of every other ticket has the value. Other keys are private codes. */
export function checkTicketFilters(pool: Pool): Check {
  if (!pool.hasFilters) return {};
  const { declaredKeys, exactKeys, rangedCodes, hasCodes } = surveyFilters(pool);
  const tests: Pairs[] = [];
  const classes: Classes[] = [];
  for (const key of declaredKeys) {
    const declaration = declarationOf(pool.attributes, key)!;
    tests.push(declaration.type === "list" ? listTest(pool, key) : rangeTest(pool, key, declaration));
    if (declaration.type !== "list" && exactKeys.has(key)) classes.push(wantedClasses(pool, key));
  }
  if (hasCodes) {
    const codes = checkPrivateCodes(pool, declaredKeys, rangedCodes);
    tests.push(codes.pairs);
    classes.push(...codes.classes);
  }
  const pairs: Pairs | undefined =
    tests.length > 1 ? (a, b, stage) => tests.every((test) => test(a, b, stage)) : tests[0];
  return { pairs, classes };
}

interface FilterSurvey {
  declaredKeys: Set<string>;
  /** The declared keys under which some ticket asks for one value rather than a range. */
  exactKeys: Set<string>;
  rangedCodes: Set<string>;
  hasCodes: boolean;
}

function surveyFilters(pool: Pool): FilterSurvey {
  const survey: FilterSurvey = {
    declaredKeys: new Set(),
    exactKeys: new Set(),
    rangedCodes: new Set(),
    hasCodes: false,
  };
  for (let ticket = 0; ticket < pool.count; ticket++) {
    const { filters } = pool.tickets[ticket]!;
    for (const key in filters) {
      const isRange = typeof filters[key] === "object";
      if (declarationOf(pool.attributes, key)) {
        survey.declaredKeys.add(key);
        if (!isRange) survey.exactKeys.add(key);
      } else {
        survey.hasCodes = true;
        if (isRange) survey.rangedCodes.add(key);
      }
    }
  }
  return survey;
}

/** A filter on a list asks that it holds one item. */
function listTest({ tickets }: Pool, key: string): Pairs {
  const accepts = (asker: number, other: number): boolean => {
    const item = tickets[asker]!.filters[key];
    return (
      item === undefined || tickets[other]!.players.every((player) => itemsOf(player, key).includes(item as string))
    );
  };
  return (a, b) => accepts(a, b) && accepts(b, a);
}

/** Every other kind of filter is a range on a scale, where a text stands for a number of its own. */
function rangeTest(pool: Pool, key: string, declaration: AttributeDeclaration): Pairs {
  const texts = new Codes<unknown>();
  const isText = declaration.type === "text";
  const place = (value: unknown): number => (isText ? texts.of(value) : positionOf(declaration, value));
  const ownPlaces = (party: "min" | "max"): ArrayLike<number> =>
    isText ? pool.tickets.map((_, ticket) => place(sharedValue(pool, ticket, key))) : ticketValues(pool, key, party);
  const [lowest, highest] = [ownPlaces("min"), ownPlaces("max")];

  // Four numbers a ticket, side by side: the range that it asks for, and the range of its own players.
  const ranges = new Float64Array(4 * pool.count);
  for (let ticket = 0; ticket < pool.count; ticket++) {
    const filter: Filter = pool.tickets[ticket]!.filters[key] ?? {};
    const min = typeof filter === "object" ? filter.min : filter;
    const max = typeof filter === "object" ? filter.max : filter;
    const hasValue = !Number.isNaN(lowest[ticket]);
    ranges[4 * ticket] = min === undefined ? -Infinity : place(min);
    ranges[4 * ticket + 1] = max === undefined ? Infinity : place(max);
    ranges[4 * ticket + 2] = hasValue ? lowest[ticket]! : -Infinity;
    ranges[4 * ticket + 3] = hasValue ? highest[ticket]! : Infinity;
  }
  return (a, b) =>
    ranges[4 * b + 2]! >= ranges[4 * a]! &&
    ranges[4 * b + 3]! <= ranges[4 * a + 1]! &&
    ranges[4 * a + 2]! >= ranges[4 * b]! &&
    ranges[4 * a + 3]! <= ranges[4 * b + 1]!;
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
