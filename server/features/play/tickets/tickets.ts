import type { Filters } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import { checkChosenAttributes } from "@/server/core/attributes";
import { invalid, notFound, Refusal } from "@/server/core/refusal";
import type { Database } from "@/server/platform/database";
import { answerReadyCheck } from "../matches/ready-check-steps";
import { withdrawPlayer } from "../matches/removal-steps";
import type { Choices, TicketRow } from "../store/rows";
import type { Store } from "../store/store";
import { idsOf } from "../store/workset";
import { admit, entrantsLedBy } from "./admission";
import type { Author } from "./authors";
import { endTicket, forgetBackendAttributes, isLive } from "./ticket-steps";

export interface TicketView {
  id: string;
  queue: string;
  status: TicketRow["status"];
  matchId: string | null;
  players: { id: string }[];
  filters: Filters;
  madeBy: Author;
  since: string;
  endReason: string | null;
}

export function ticketView(ticket: TicketRow): TicketView {
  const { id, queueId, status, matchId, filters, madeBy, endReason } = ticket;
  const players = ticket.players.map((player) => ({ id: player.id }));
  return {
    id,
    queue: queueId,
    status,
    matchId,
    players,
    filters,
    madeBy,
    since: ticket.since.toISOString(),
    endReason,
  };
}

interface Search {
  queue: string;
  filters?: Filters;
}

export class Tickets {
  constructor(
    private readonly store: Store,
    private readonly database: Database,
  ) {}

  /** A connected player queues, with their party if they lead one. */
  join(playerId: string, { queue, filters = {}, attributes, latencies }: Search & Choices): Promise<TicketView> {
    return this.store.run({ players: [playerId] }, (work) => {
      const entrants = entrantsLedBy(work, work.player(playerId), queue, { attributes, latencies });
      return ticketView(admit(work, { queueId: queue, entrants, filters, author: "player" }));
    });
  }

  /** Any member of a party may take it out of the queue. During a ready check, this declines. */
  leave(playerId: string): Promise<void> {
    return this.store.run({ players: [playerId] }, (work) => {
      const player = work.player(playerId);
      const match = work.matches.get(player.matchId);
      const ticket = work.tickets.get(player.ticketId);
      if (match && !match.session) answerReadyCheck(work, match, playerId, "decline");
      else if (ticket) endTicket(work, ticket, "left");
    });
  }

  /** A backend queues players who need no socket. Several stay together, as a party does. */
  create({ queue, players, filters = {} }: Search & { players: (Choices & { id: string })[] }): Promise<TicketView> {
    const ids = idsOf(players);
    return this.store.run({ players: ids }, (work) => {
      const twice = ids.findIndex((id, index) => ids.indexOf(id) !== index);
      if (twice >= 0)
        throw invalid([{ path: ["players", twice, "id"], message: "names a player for the second time" }]);
      const { config } = work.queues.get(queue);
      const entrants = players.map(({ id, attributes = {}, latencies = {} }) => {
        checkChosenAttributes(config, attributes, { trusted: true });
        return { player: work.player(id), backend: { attributes, latencies } };
      });
      return ticketView(admit(work, { queueId: queue, entrants, filters, author: "backend" }));
    });
  }

  async get(id: string): Promise<TicketRow> {
    const ticket = await this.database.prisma.ticket.findUnique({ where: { id } });
    if (!ticket) throw notFound("ticket", id);
    return ticket as unknown as TicketRow;
  }

  /** A backend withdraws a ticket for its players. As with `queue:leave`, during a ready check that is a decline. */
  cancel(id: string): Promise<TicketView> {
    return this.store.run({ tickets: [id] }, (work) => {
      const ticket = work.ticket(id);
      if (ticket.status === "waiting") {
        forgetBackendAttributes(work, ticket);
        endTicket(work, ticket, "left");
      }
      if (ticket.status !== "proposed") return ticketView(ticket);
      const match = work.match(ticket.matchId ?? "");
      const undecided = work.seats.of(match.id).filter((seat) => seat.ticketId === id && seat.answer === null);
      if (undecided.length === 0) {
        throw new Refusal("conflict", "The ticket's players have accepted a match, and a first answer is final.");
      }
      forgetBackendAttributes(work, ticket);
      for (const { playerId } of undecided) answerReadyCheck(work, match, playerId, "decline");
      return ticketView(ticket);
    });
  }

  /** Staff take a ticket out of its queue or ready check. Nobody is punished. */
  remove(actor: Actor, id: string, note?: string): Promise<TicketView> {
    return this.store.run({ tickets: [id] }, (work) => {
      const ticket = work.ticket(id);
      if (!isLive(ticket)) return ticketView(ticket);
      const before = ticketView(ticket);
      for (const player of ticket.players) withdrawPlayer(work, work.player(player.id));
      work.audit(actor, { action: "ticket.remove", target: { kind: "ticket", id }, before, note });
      return ticketView(ticket);
    });
  }
}
