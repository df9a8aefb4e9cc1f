import type { Quota } from "./rule-type";

export interface Filling {
  /** Each player's role, or -1. */
  roleOf: number[];
  filled: number;
}

/**
 * Fills as many slots as can be filled, moving earlier players to another of their roles to make room (bipartite
 * matching by augmenting paths). `masks` has a bit for each role that a player can take.
 */
export function fillSlots(masks: readonly number[], slotsPerTeam: readonly number[], teams: number): Filling {
  const open = slotsPerTeam.map((count) => count * teams);
  const total = open.reduce((sum, count) => sum + count, 0);
  const roleOf = masks.map(() => -1);
  let tried = 0;

  const seat = (player: number): boolean => {
    const mask = masks[player]!;
    for (let role = 0; role < open.length; role++) {
      if (!(mask & (1 << role)) || open[role] === 0) continue;
      open[role]!--;
      roleOf[player] = role;
      return true;
    }
    for (let role = 0; role < open.length; role++) {
      if (!(mask & ~tried & (1 << role))) continue;
      tried |= 1 << role;
      for (let holder = roleOf.indexOf(role); holder >= 0; holder = roleOf.indexOf(role, holder + 1)) {
        if (!seat(holder)) continue;
        roleOf[player] = role;
        return true;
      }
    }
    return false;
  };

  let filled = 0;
  for (let player = 0; player < masks.length && filled < total; player++) {
    // Roles that offered no way out stay that way until somebody is seated.
    if (!seat(player)) continue;
    filled++;
    tried = 0;
  }
  return { roleOf, filled };
}

/** With up to this many roles, every set of them gets a quota. */
export const EVERY_SET_UP_TO = 6;

/**
 * A team can fill its slots exactly when, for every set of roles, it has as many players who can take one of them as
 * they have slots (Hall's theorem). With many roles only some sets are listed, and the quotas can only rule out.
 */
export function slotQuotas(
  ruleId: string,
  masks: readonly number[],
  slotsPerTeam: readonly number[],
  firstPlayer: Int32Array,
): Quota[] {
  return roleSets(masks, slotsPerTeam.length).map((set) => {
    const least = slotsPerTeam.reduce((sum, count, role) => (set & (1 << role) ? sum + count : sum), 0);
    const counts = new Array<number>(firstPlayer.length - 1);
    for (let ticket = 0, player = 0; ticket < counts.length; ticket++) {
      let count = 0;
      for (; player < firstPlayer[ticket + 1]!; player++) if (masks[player]! & set) count++;
      counts[ticket] = count < least ? count : least;
    }
    return { name: `${ruleId} ${set}`, least, counts };
  });
}

function roleSets(masks: readonly number[], roles: number): number[] {
  const all = 2 ** roles - 1;
  const sets: number[] = [];
  if (roles > EVERY_SET_UP_TO) {
    for (let role = 0; role < roles; role++) sets.push(1 << role);
    return [...new Set([...sets, all, ...masks.filter((mask) => mask !== 0)])].slice(0, 2 ** EVERY_SET_UP_TO);
  }
  const flexible = [...new Set(masks.filter((mask) => mask & (mask - 1)))];
  for (let set = 1; set <= all; set++) if (set === all || isLinked(set, flexible)) sets.push(set);
  return sets;
}

/** If no player links one part of a set to the rest, the quotas of the two parts already say all that its own would. */
function isLinked(set: number, flexible: readonly number[]): boolean {
  let reached = set & -set;
  for (let round = 1; round < EVERY_SET_UP_TO && reached !== set; round++) {
    for (const mask of flexible) if (mask & reached) reached |= mask & set;
  }
  return reached === set;
}
