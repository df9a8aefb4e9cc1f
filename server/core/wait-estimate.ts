import type { Filters } from "@/client/values";

/** The wait of a ticket: until its match, or so far. */
export interface PastWait {
  rating: number;
  filters: Filters;
  waitSeconds: number;
}

const NEIGHBOURS = 15;
/** The ends of a ladder wait far longer than its middle, so a wait says nothing about ratings further off than this. */
const RATING_REACH = 200;
/** An estimate must still lie ahead when the next round of hints replaces it. */
const LEAD_SECONDS = 1;

/**
 * Estimates a ticket's whole wait from those of recently matched tickets with the same filters, nearest in rating:
 * the median of those that waited at least as long as it has. Null when there are none.
 */
export function waitEstimator(recent: readonly PastWait[]): (ticket: PastWait) => number | null {
  const byFilters = new Map<string, PastWait[]>();
  for (const wait of recent) {
    const key = keyOf(wait.filters);
    if (!byFilters.get(key)?.push(wait)) byFilters.set(key, [wait]);
  }
  return (ticket) => {
    const distance = ({ rating }: PastWait): number => Math.abs(rating - ticket.rating);
    const waits = (byFilters.get(keyOf(ticket.filters)) ?? [])
      .filter((wait) => distance(wait) <= RATING_REACH)
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, NEIGHBOURS)
      .map(({ waitSeconds }) => Math.ceil(waitSeconds))
      .filter((seconds) => seconds >= ticket.waitSeconds)
      .sort((a, b) => a - b);
    const median = waits[waits.length >> 1];
    return median === undefined ? null : Math.max(median, Math.ceil(ticket.waitSeconds + LEAD_SECONDS));
  };
}

function keyOf(filters: Filters): string {
  return JSON.stringify(Object.entries(filters).sort(([a], [b]) => (a < b ? -1 : 1)));
}
