import type { SweptValue } from "../../insights/previews/sweep";

// Patience is in rating points a second: the fewer, the longer a ticket holds out.

export const DUEL_PATIENCE = 5;
export const TEAM_PATIENCE = 10;
const USUAL_STOPS = [0.5, 1, 2, 3, DUEL_PATIENCE, TEAM_PATIENCE, 20, 50, 100];

export function usualPatience(teams: readonly { count: number; size: number }[]): number {
  return teams.reduce((players, { count, size }) => players + count * size, 0) > 2 ? TEAM_PATIENCE : DUEL_PATIENCE;
}

export function isUsualStop(value: SweptValue): boolean {
  return value === false || USUAL_STOPS.includes(value);
}

/** The slider's positions, from the most patient to off, with any values that were written by other means. */
export function stopsWith(...own: SweptValue[]): SweptValue[] {
  const numbers = new Set([...USUAL_STOPS, ...own.filter((value) => value !== false)]);
  return [...[...numbers].sort((a, b) => a - b), false];
}
