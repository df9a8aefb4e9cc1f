/** Ways of pairing a stream of duellists, written apart from the matcher, and what each costs them. */
import { cheapestMatching } from "@/server/core/matching/pairs/blossom";
import { PASS_INTERVAL_MS } from "@/server/core/simulation/pass-interval";

export interface Duellist {
  rating: number;
  sinceMs: number;
}

export interface Duel {
  players: readonly Duellist[];
  atMs: number;
}

const EXPIRED_COST = 1000;
const MAX_WAIT_MS = 600_000;
/** The solver takes even whole numbers, so costs are in this many parts of a point. */
const PARTS = 200;

const onGrid = (ms: number): number => Math.ceil(ms / PASS_INTERVAL_MS) * PASS_INTERVAL_MS;
const gapOf = ([a, b]: readonly Duellist[]): number => Math.abs(a!.rating - b!.rating);

function costOfDuel({ players, atMs }: Duel, pointsPerSecond: number): number {
  return players.reduce((sum, { sinceMs }) => sum + gapOf(players) + (pointsPerSecond * (atMs - sinceMs)) / 1000, 0);
}

/** A player's mean cost: their match's gap and the price of their wait, or a fixed price if they expired. */
export function meanCost(duels: readonly Duel[], players: number, pointsPerSecond: number): number {
  const played = duels.reduce((sum, duel) => sum + costOfDuel(duel, pointsPerSecond), 0);
  return (played + EXPIRED_COST * (players - 2 * duels.length)) / players;
}

/** The cheapest set of duels, over every pair that `duelOf` allows. Whoever is left out costs `leftOut`. */
function cheapestDuels(
  players: readonly Duellist[],
  duelOf: (a: Duellist, b: Duellist) => Duel | null,
  costOf: (duel: Duel) => number,
): Duel[] {
  const [ends, costs]: [number[], number[]] = [[], []];
  players.forEach((a, first) => {
    for (let second = first + 1; second < players.length; second++) {
      const duel = duelOf(a, players[second]!);
      if (!duel || costOf(duel) >= 2 * EXPIRED_COST) continue;
      ends.push(first, second);
      costs.push(2 * Math.round((costOf(duel) * PARTS) / 2));
    }
  });
  const mates = cheapestMatching({ ends, costs, penalties: players.map(() => EXPIRED_COST * PARTS) });
  return mates.flatMap((mate, at) => (mate > at ? [duelOf(players[at]!, players[mate]!)!] : []));
}

/** For someone who knows all arrivals: each pair meets at the first beat after the later of the two has come. */
export function hindsight(players: readonly Duellist[], pointsPerSecond: number): Duel[] {
  const duelOf = (a: Duellist, b: Duellist): Duel | null =>
    b.sinceMs - a.sinceMs < MAX_WAIT_MS ? { players: [a, b], atMs: onGrid(b.sinceMs) } : null;
  return cheapestDuels(players, duelOf, (duel) => costOfDuel(duel, pointsPerSecond));
}

/** The widest gap allowed: 100, then 200 after 15 s and 400 after 45 s, by the longer wait. */
function widenedDuel(a: Duellist, b: Duellist, atMs: number): Duel | null {
  const waitMs = atMs - Math.min(a.sinceMs, b.sinceMs);
  return gapOf([a, b]) <= (waitMs >= 45_000 ? 400 : waitMs >= 15_000 ? 200 : 100) ? { players: [a, b], atMs } : null;
}

function inRounds(
  players: readonly Duellist[],
  everyMs: number,
  pair: (pool: Duellist[], atMs: number) => Duel[],
): Duel[] {
  const duels: Duel[] = [];
  let pool: Duellist[] = [];
  let next = 0;
  for (let atMs = 0; atMs < players.at(-1)!.sinceMs + MAX_WAIT_MS; atMs += everyMs) {
    while (next < players.length && players[next]!.sinceMs <= atMs) pool.push(players[next++]!);
    const made = pair(pool, atMs);
    const gone = new Set(made.flatMap((duel) => duel.players));
    pool = pool.filter((player) => !gone.has(player) && atMs + everyMs - player.sinceMs < MAX_WAIT_MS);
    duels.push(...made);
  }
  return duels;
}

/** At each beat, everybody in order of arrival takes the first opponent that the widening limit allows. */
export function firstFitWithWidening(players: readonly Duellist[]): Duel[] {
  return inRounds(players, PASS_INTERVAL_MS, (pool, atMs) => {
    const waiting: Duellist[] = [];
    return pool.flatMap((player) => {
      const at = waiting.findIndex((other) => widenedDuel(other, player, atMs));
      if (at >= 0) return [widenedDuel(waiting.splice(at, 1)[0]!, player, atMs)!];
      waiting.push(player);
      return [];
    });
  });
}

/** Every 12 s, the matching with the lowest total gap under the same widening limit. */
export function waves(players: readonly Duellist[]): Duel[] {
  return inRounds(players, 12_000, (pool, atMs) =>
    cheapestDuels(
      pool,
      (a, b) => widenedDuel(a, b, atMs),
      (duel) => gapOf(duel.players),
    ),
  );
}
