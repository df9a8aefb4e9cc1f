import { mean, type Rating } from "./rating";

/**
 * How much a match counts, from 0 to 1, given the share of each team's seats that were taken. Teams that are equally
 * full count whole, whatever their sizes. One weight serves all teams, so that a better place still gains more.
 */
export function matchWeight(fullness: readonly number[]): number {
  const pairs = fullness.flatMap((one, index) =>
    fullness.slice(index + 1).map((other) => (Math.min(one, other) / Math.max(one, other)) ** 2),
  );
  return pairs.length > 0 ? mean(pairs) : 1;
}

/** The rating that is `weight` of the way from `before` to `after`. */
export function weighted(before: Rating, after: Rating, weight: number): Rating {
  if (weight === 1) return after;
  const between = (from: number, to: number): number => from + (to - from) * weight;
  return {
    ...after,
    rating: between(before.rating, after.rating),
    deviation: after.deviation && between(before.deviation ?? after.deviation, after.deviation),
    volatility: after.volatility && between(before.volatility ?? after.volatility, after.volatility),
  };
}
