import { v7 as uuid } from "uuid";
import type { Notice } from "@/client/protocol";
import type { Filters } from "@/client/values";
import { ratingOf } from "../players/ratings";
import type { PlayerRow, TicketPlayer, TicketRow } from "../store/rows";
import type { Workset } from "../store/workset";
import { type Author, type AuthoredChoices, choicesOn, hasEntries } from "./authors";

export interface Entrant extends AuthoredChoices {
  player: PlayerRow;
}

export interface TicketRequest {
  queueId: string;
  entrants: Entrant[];
  filters: Filters;
  author: Author;
}

export const isLive = ({ status }: TicketRow): boolean => status === "waiting" || status === "proposed";

/** Whether the matcher may offer the ticket a match. */
export const isInPool = (ticket: TicketRow): boolean => ticket.status === "waiting" && ticket.graceEndsAt === null;

export function ticketPlayer(work: Workset, queueId: string, entrant: Entrant): TicketPlayer {
  const { player, attributes = {}, latencies = {}, backend } = entrant;
  const entry: TicketPlayer = {
    id: player.id,
    name: player.name,
    bot: player.kind === "bot",
    rating: ratingOf(work, player.id, queueId).rating,
    profile: player.attributes,
    chosen: attributes,
    latencies: backend?.latencies && hasEntries(backend.latencies) ? backend.latencies : latencies,
    blocked: player.blockedIds,
  };
  if (backend) entry.backend = backend;
  return entry;
}

/** Changes something that the matcher reads, which voids any proposal made from the ticket as it was. */
export function reviseTicket(work: Workset, ticket: TicketRow, patch: Partial<TicketRow>): void {
  work.tickets.update(ticket, { revision: ticket.revision + 1, ...patch });
  // These were worked out for the ticket as it was.
  if (patch.players || patch.filters) work.tickets.update(ticket, { estimatedWaitSeconds: null, density: null });
}

export function createTicket(work: Workset, { queueId, entrants, filters, author }: TicketRequest): TicketRow {
  const ticket = work.tickets.insert({
    id: uuid(),
    queueId,
    status: "waiting",
    revision: 1,
    players: entrants.map((entrant) => ticketPlayer(work, queueId, entrant)),
    filters,
    madeBy: author,
    filtersBy: author,
    needsConnection: author === "player",
    graceEndsAt: null,
    hint: null,
    estimatedWaitSeconds: null,
    density: null,
    matchId: null,
    endReason: null,
    since: work.now,
    endedAt: null,
  });
  for (const { player } of entrants)
    work.players.update(player, { ticketId: ticket.id, notice: null, lastResult: null });
  trackConnections(work, ticket);
  work.emit({ type: "ticket.created", ticket });
  return ticket;
}

/** Starts the grace time when one of the ticket's players is offline, and stops it when all are back. */
export function trackConnections(work: Workset, ticket: TicketRow): void {
  const offline = ticket.needsConnection && ticket.players.some(({ id }) => work.player(id).nodeIds.length === 0);
  if (offline === (ticket.graceEndsAt !== null)) return;
  reviseTicket(work, ticket, { graceEndsAt: offline ? work.after(work.config(ticket).disconnectGraceSeconds) : null });
}

/** Carries a change of profile, rating or block list into the player's ticket. */
export function refreshTicketOf(work: Workset, player: PlayerRow): void {
  const ticket = work.tickets.get(player.ticketId);
  if (!ticket) return;
  const players = ticket.players.map((entry) =>
    entry.id === player.id ? ticketPlayer(work, ticket.queueId, { player, ...choicesOn(ticket, entry) }) : entry,
  );
  reviseTicket(work, ticket, { players });
}

export type EndReason = "left" | "matched" | "ready_check_failed" | Notice["kind"];

/** Ends a live ticket. Players who are in its ready check stay there: they can play, but cannot return to the queue. */
export function endTicket(work: Workset, ticket: TicketRow, endReason: EndReason, notice: Notice | null = null): void {
  const status = endReason === "matched" ? "matched" : endReason === "ticket_expired" ? "expired" : "cancelled";
  reviseTicket(work, ticket, { status, endReason, endedAt: work.now, graceEndsAt: null });
  for (const { id } of ticket.players) work.players.update(work.player(id), { ticketId: null, notice });
  if (status === "matched") forgetBackendAttributes(work, ticket);
  work.emit({ type: status === "matched" ? "ticket.matched" : "ticket.ended", ticket });
}

export function forgetBackendAttributes(work: Workset, ticket: TicketRow): void {
  for (const { id } of ticket.players) {
    const player = work.player(id);
    if (player.backendAttributes?.queueId === ticket.queueId) work.players.update(player, { backendAttributes: null });
  }
}

/** Puts a ticket back in the queue with its original wait time. */
export function requeueTicket(work: Workset, ticket: TicketRow, notice: Notice): void {
  reviseTicket(work, ticket, { status: "waiting", matchId: null, hint: null, estimatedWaitSeconds: null });
  for (const { id } of ticket.players) work.players.update(work.player(id), { matchId: null, notice });
  work.emit({ type: "ticket.requeued", ticket });
}
