export interface PastWait {
  rating: number;
  waitSeconds: number;
}

const NEIGHBOURS = 15;

/** The median wait of the recently matched players nearest in rating, since the ends of a ladder wait longest. */
export function estimateWaitSeconds(recent: readonly PastWait[], rating: number): number | null {
  const waits = recent
    .toSorted((a, b) => Math.abs(a.rating - rating) - Math.abs(b.rating - rating))
    .slice(0, NEIGHBOURS)
    .map(({ waitSeconds }) => waitSeconds)
    .sort((a, b) => a - b);
  const median = waits[waits.length >> 1];
  return median === undefined ? null : Math.ceil(median);
}
