import type { JsonObject, MetaFilter } from "@/client/channel-protocol";
import type { Json } from "@/client/values";

type Operators = Extract<MetaFilter[string], object>;

/** NaN, which fails every comparison, unless both are numbers or both are texts. */
function compare(value: Json | undefined, bound: string | number): number {
  if (typeof value !== typeof bound) return NaN;
  return value === bound ? 0 : (value as typeof bound) < bound ? -1 : 1;
}

function contains(value: Json | undefined, part: Json): boolean {
  if (Array.isArray(value)) return value.includes(part);
  return typeof value === "string" && typeof part === "string" && value.includes(part);
}

function satisfies(value: Json | undefined, test: Operators): boolean {
  return (
    (test.eq === undefined || value === test.eq) &&
    (test.ne === undefined || value !== test.ne) &&
    (test.gt === undefined || compare(value, test.gt) > 0) &&
    (test.gte === undefined || compare(value, test.gte) >= 0) &&
    (test.lt === undefined || compare(value, test.lt) < 0) &&
    (test.lte === undefined || compare(value, test.lte) <= 0) &&
    (test.in === undefined || test.in.some((allowed) => allowed === value)) &&
    (test.contains === undefined || contains(value, test.contains)) &&
    (test.exists === undefined || test.exists === (value !== undefined))
  );
}

export function passesFilter(filter: MetaFilter | null, meta: JsonObject | null): boolean {
  if (filter === null) return true;
  return Object.entries(filter).every(([key, test]) => {
    const value = meta && Object.hasOwn(meta, key) ? meta[key] : undefined;
    return typeof test === "object" && test !== null ? satisfies(value, test) : value === test;
  });
}
