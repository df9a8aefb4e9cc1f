import type { Filter, Filters } from "@/client/values";
import type { Pool } from "../matching/pool";
import { hashText } from "../random";
import type { Check } from "./rule-type";

const CLASS_BITS = 11;

/**
 * A filter whose key is not an attribute is a private code: the other tickets must carry it as a filter of their own.
 * `rangedKeys` are those under which some ticket gives a range, which meets any number or range that it touches.
 */
export function checkPrivateCodes(
  { tickets, count }: Pool,
  declaredKeys: ReadonlySet<string>,
  rangedKeys: ReadonlySet<string>,
): Required<Pick<Check, "pairs" | "classes">> {
  // Equal codes have equal hashes, so sorting by hash brings them together. A chance collision is caught by `carries`.
  const hashes = new Int32Array(count);
  for (let ticket = 0; ticket < count; ticket++) {
    const { filters } = tickets[ticket]!;
    for (const key in filters) {
      if (declaredKeys.has(key)) continue;
      hashes[ticket]! += hashText(rangedKeys.has(key) ? "" : String(filters[key]), hashText(key, 1));
    }
  }
  const carries = (theirs: Filters, ours: Filters): boolean => {
    for (const key in ours) if (!declaredKeys.has(key) && !meets(ours[key]!, theirs[key])) return false;
    return true;
  };
  return {
    pairs: (a, b) =>
      hashes[a] === hashes[b] &&
      carries(tickets[a]!.filters, tickets[b]!.filters) &&
      carries(tickets[b]!.filters, tickets[a]!.filters),
    classes: [0, CLASS_BITS].map((shift) => ({
      codes: hashes.map((hash) => (hash >>> shift) & (2 ** CLASS_BITS - 1)),
      count: 2 ** CLASS_BITS,
    })),
  };
}

function meets(ours: Filter, theirs: Filter | undefined): boolean {
  if (ours === theirs) return true;
  const [ourMin, ourMax] = boundsOf(ours);
  const [theirMin, theirMax] = boundsOf(theirs);
  return ourMin <= theirMax && theirMin <= ourMax;
}

function boundsOf(filter: Filter | undefined): [number, number] {
  if (typeof filter === "object") return [Number(filter.min ?? -Infinity), Number(filter.max ?? Infinity)];
  return typeof filter === "number" ? [filter, filter] : [NaN, NaN];
}
