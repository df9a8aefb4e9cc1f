import type { QueueConfig } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import { isGuest } from "../players/guests";
import type { MatchRow, TicketRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { hasPlayersPrivateCode } from "../tickets/authors";
import type { TicketRequest } from "../tickets/ticket-steps";

// Who may play in a queue, and which of its matches count.

/** Whether a match of these tickets is private, and whether it is rated. */
export function standingOf(
  work: Workset,
  config: QueueConfig,
  tickets: readonly TicketRow[],
): Pick<MatchRow, "rated" | "private"> {
  const isPrivate = tickets.some((ticket) => hasPlayersPrivateCode(config, ticket));
  const players = tickets.flatMap((ticket) => ticket.players);
  // Bots confirm whatever a person reports.
  const mixed = players.some(({ bot }) => bot) && players.some(({ bot }) => !bot);
  const takenOnTrust = mixed && config.results !== "server" && !work.demo;
  const rated = config.rating.system !== "none" && !takenOnTrust && (!isPrivate || config.privateMatches === "rated");
  return { rated, private: isPrivate };
}

/** Refuses the guests and private codes that a queue keeps out. */
export function refuseIfUnwelcome(config: QueueConfig, { entrants, filters, author }: TicketRequest): void {
  const guest = config.guests ? undefined : entrants.map(({ player }) => player).find(isGuest);
  if (guest) {
    const message = `${guest.name} is a guest, and this queue is only for players with an account.`;
    throw new Refusal("forbidden", message, { playerId: guest.id });
  }
  if (config.privateMatches === "refused" && hasPlayersPrivateCode(config, { filters, filtersBy: author })) {
    throw new Refusal("forbidden", "This queue has no private matches. Search without a code.");
  }
}
