import type { Pool } from "../matching/pool";
import type { PoolPlayer } from "../matching/types";

/** For each ticket that has any, the tickets it is related to, with the highest value that either side gave. */
export type Relations = readonly (ReadonlyMap<number, number> | undefined)[];

/**
 * Turns what players say about other players' ids into a relation between tickets that holds both ways.
 * Null when no two tickets of the pool are related.
 */
export function relateTickets(
  pool: Pool,
  mentions: (player: PoolPlayer, mention: (playerId: string, value: number) => void) => void,
): Relations | null {
  let ticketOf: Map<string, number> | undefined;
  let relations = null as (Map<number, number> | undefined)[] | null;
  let ticket = 0;

  const relate = (from: number, to: number, value: number): void => {
    relations ??= new Array<Map<number, number> | undefined>(pool.count).fill(undefined);
    const related = (relations[from] ??= new Map());
    related.set(to, Math.max(value, related.get(to) ?? value));
  };
  const mention = (playerId: string, value: number): void => {
    const other = (ticketOf ??= ticketsByPlayer(pool)).get(playerId);
    if (other === undefined || other === ticket) return;
    relate(ticket, other, value);
    relate(other, ticket, value);
  };
  for (; ticket < pool.count; ticket++) {
    for (let at = pool.firstPlayer[ticket]!; at < pool.firstPlayer[ticket + 1]!; at++)
      mentions(pool.players[at]!, mention);
  }
  return relations;
}

function ticketsByPlayer({ tickets }: Pool): Map<string, number> {
  const ticketOf = new Map<string, number>();
  tickets.forEach((ticket, index) => ticket.players.forEach((player) => ticketOf.set(player.id, index)));
  return ticketOf;
}
