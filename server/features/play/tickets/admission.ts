import { isDeepStrictEqual } from "node:util";
import { checkChosenAttributes, checkFilters } from "@/server/core/attributes";
import { largestTeam } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import { refuseIfPunished } from "../punishments/punishment-steps";
import type { Choices, PlayerRow, TicketRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { createTicket, type Entrant, reviseTicket, ticketPlayer, type TicketRequest } from "./ticket-steps";

/** Makes a ticket if the queue and every player allow it. Asking again gives the same ticket, with its wait time. */
export function admit(work: Workset, request: TicketRequest): TicketRow {
  const queue = work.queues.get(request.queueId);
  checkFilters(queue.config, request.filters);
  const existing = sameTicket(work, request);
  if (existing) return amend(work, existing, request);

  if (queue.status !== "open") throw new Refusal("conflict", `The queue "${queue.id}" takes no new tickets.`);
  const most = largestTeam(queue.config);
  if (request.entrants.length > most) {
    const party = `A party of ${request.entrants.length}`;
    throw new Refusal("invalid", `${party} does not fit the queue "${queue.id}", whose teams hold at most ${most}.`);
  }
  for (const { player } of request.entrants) {
    refuseIfPunished(work, player);
    refuseIfBusy(work, player);
  }
  return createTicket(work, request);
}

/**
 * The player and their party. A member's own choices and profile come first; the leader's fill the gaps, so that a
 * party whose members say nothing queues as its leader does.
 */
export function entrantsLedBy(work: Workset, leader: PlayerRow, queueId: string, choices: Choices): Entrant[] {
  checkChosenAttributes(work.queues.get(queueId).config, choices.attributes ?? {}, { trusted: false });
  const party = work.parties.get(leader.partyId);
  if (!party) return [{ player: leader, ...choices }];
  if (party.leaderId !== leader.id) throw new Refusal("forbidden", "Only the party's leader can join a queue.");
  return party.members.map((member) => {
    const player = work.player(member.id);
    if (player === leader) return { player, ...choices };
    const inherited = Object.entries(choices.attributes ?? {}).filter(([name]) => !(name in player.attributes));
    const attributes = { ...Object.fromEntries(inherited), ...member.attributes };
    return { player, attributes, latencies: member.latencies ?? choices.latencies };
  });
}

function sameTicket(work: Workset, { queueId, entrants }: TicketRequest): TicketRow | undefined {
  const ticket = work.tickets.get(entrants[0]?.player.ticketId ?? null);
  const samePlayers =
    ticket?.players.length === entrants.length && entrants.every(({ player }) => player.ticketId === ticket.id);
  return samePlayers && ticket.queueId === queueId ? ticket : undefined;
}

function amend(work: Workset, ticket: TicketRow, { entrants, filters }: TicketRequest): TicketRow {
  const players = entrants.map((entrant) => ticketPlayer(work, ticket.queueId, entrant));
  const changed = !isDeepStrictEqual([players, filters], [ticket.players, ticket.filters]);
  if (changed && ticket.status === "waiting") reviseTicket(work, ticket, { players, filters });
  return ticket;
}

function refuseIfBusy(work: Workset, player: PlayerRow): void {
  const details = { playerId: player.id };
  if (player.matchId) throw new Refusal("conflict", `${player.name} is still in a match or its ready check.`, details);
  const ticket = work.tickets.get(player.ticketId);
  if (ticket) {
    const message = `${player.name} already has a ticket in the queue "${ticket.queueId}", and must leave it first.`;
    throw new Refusal("conflict", message, details);
  }
}
