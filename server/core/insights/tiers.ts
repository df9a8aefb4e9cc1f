const HOUR = 3600;
const DAY = 24 * HOUR;

export interface Tier {
  /** The length of one rollup. */
  seconds: number;
  keptForSeconds: number;
  /** The longest window or chart that is read from this tier, so that none reads more than about 700 rollups. */
  servesSeconds: number;
  /** Significant digits of a percentile. */
  digits: number;
}

export const TIERS: readonly Tier[] = [
  { seconds: 1, keptForSeconds: HOUR, servesSeconds: 600, digits: 3 },
  { seconds: 60, keptForSeconds: DAY, servesSeconds: 6 * HOUR, digits: 3 },
  { seconds: HOUR, keptForSeconds: 90 * DAY, servesSeconds: 30 * DAY, digits: 2 },
  { seconds: DAY, keptForSeconds: 730 * DAY, servesSeconds: 730 * DAY, digits: 2 },
];

export const LONGEST_RANGE_SECONDS = 730 * DAY;

export function tierFor(spanSeconds: number): Tier {
  return TIERS.find(({ servesSeconds }) => spanSeconds <= servesSeconds) ?? (TIERS.at(-1) as Tier);
}

export const floorTo = (atMs: number, seconds: number): number => Math.floor(atMs / (seconds * 1000)) * seconds * 1000;
