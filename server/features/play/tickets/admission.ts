import { isDeepStrictEqual } from "node:util";
import { checkChosenAttributes, checkFilters } from "@/server/core/attributes";
import { largestTeam } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import { hasReported, leaveIfReported } from "../matches/leaving-steps";
import { refuseIfUnwelcome } from "../matches/queue-policy";
import { refuseIfPunished } from "../punishments/punishment-steps";
import type { Choices, PlayerRow, TicketRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { choicesOn, hasEntries } from "./authors";
import { createTicket, type Entrant, reviseTicket, ticketPlayer, type TicketRequest } from "./ticket-steps";

/** Makes a ticket if the queue and every player allow it. Asking again gives the same ticket, with its wait time. */
export function admit(work: Workset, request: TicketRequest): TicketRow {
  const queue = work.queues.get(request.queueId);
  checkFilters(queue.config, request.filters);
  refuseIfUnwelcome(queue.config, request);
  const existing = sameTicket(work, request);
  const ticket = existing ? amend(work, existing, request) : admitNew(work, request);
  if (request.author === "backend") rememberBackendAttributes(work, ticket, request.entrants);
  return ticket;
}

function admitNew(work: Workset, request: TicketRequest): TicketRow {
  const queue = work.queues.get(request.queueId);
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
  for (const { player } of request.entrants) leaveIfReported(work, player);
  const entrants = request.entrants.map((entrant) => withRemembered(work, queue.id, entrant));
  return createTicket(work, { ...request, entrants });
}

/** Otherwise a player could be rid of them by ending the ticket, in whatever way, and joining again. */
function rememberBackendAttributes(work: Workset, ticket: TicketRow, entrants: Entrant[]): void {
  const { attributes: declared, maxWaitSeconds } = work.config(ticket);
  const untilMs = ticket.since.getTime() + maxWaitSeconds * 1000;
  for (const { player, backend } of entrants) {
    const given = Object.entries(backend?.attributes ?? {}).filter(([name]) => declared[name]?.source === "profile");
    if (given.length === 0 && !player.backendAttributes) continue;
    const remembered = { queueId: ticket.queueId, attributes: Object.fromEntries(given), untilMs };
    work.players.update(player, { backendAttributes: given.length > 0 ? remembered : null });
  }
}

function withRemembered(work: Workset, queueId: string, entrant: Entrant): Entrant {
  const remembered = entrant.player.backendAttributes;
  if (entrant.backend || remembered?.queueId !== queueId || remembered.untilMs <= work.now.getTime()) return entrant;
  return { ...entrant, backend: { attributes: remembered.attributes } };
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

/** Replaces what the request's author gave before, and keeps what the other gave. */
function amend(work: Workset, ticket: TicketRow, request: TicketRequest): TicketRow {
  const byBackend = request.author === "backend";
  // In a ready check a backend's word still counts, for the case that the ticket returns to the queue.
  if (ticket.status !== "waiting" && !byBackend) return ticket;
  const players = ticket.players.map((entry) => {
    const entrant = request.entrants.find(({ player }) => player.id === entry.id) as Entrant;
    const before = choicesOn(ticket, entry);
    const [own, { backend }] = byBackend ? [before, entrant] : [entrant, before];
    return ticketPlayer(work, ticket.queueId, { ...own, player: entrant.player, backend });
  });
  const patch = { players, ...amendedFilters(ticket, request) };
  const before = { players: ticket.players, filters: ticket.filters, filtersBy: ticket.filtersBy };
  if (!isDeepStrictEqual(patch, before)) reviseTicket(work, ticket, patch);
  return ticket;
}

/** A backend that gives filters chooses whom the ticket meets, so players can neither drop them nor add to them. */
function amendedFilters(
  ticket: TicketRow,
  { filters, author }: TicketRequest,
): Pick<TicketRow, "filters" | "filtersBy"> {
  const outranks = author === "backend" ? hasEntries(filters) : !hasEntries(ticket.filters);
  if (author === ticket.filtersBy || outranks) return { filters, filtersBy: author };
  return { filters: ticket.filters, filtersBy: ticket.filtersBy };
}

function refuseIfBusy(work: Workset, player: PlayerRow): void {
  const details = { playerId: player.id };
  if (player.matchId && !hasReported(work, player)) {
    throw new Refusal("conflict", `${player.name} is still in a match or its ready check.`, details);
  }
  const ticket = work.tickets.get(player.ticketId);
  if (ticket) {
    const message = `${player.name} already has a ticket in the queue "${ticket.queueId}", and must leave it first.`;
    throw new Refusal("conflict", message, details);
  }
}
