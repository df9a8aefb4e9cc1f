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
