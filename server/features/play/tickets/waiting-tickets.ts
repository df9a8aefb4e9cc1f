import type { Attributes, Filters, Latencies } from "@/client/values";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { invalid } from "@/server/core/refusal";
import type { Queue } from "@/server/features/queues/catalog";
import type { Sql } from "@/server/platform/database";
import type { TicketRow } from "../store/rows";
import { attributesOn } from "./authors";

const WAITING = `
  SELECT * FROM tickets
  WHERE "queueId" = $1 AND status = 'waiting' AND (since, id) > ($2, $3)
    AND ($4::boolean IS NULL OR players @> jsonb_build_array(jsonb_build_object('bot', $4::boolean)))
    AND ($5 = '' OR id = $5 OR EXISTS (
      SELECT FROM jsonb_array_elements(players) player
      WHERE strpos(lower(player->>'name'), lower($5)) > 0 OR strpos(lower(player->>'id'), lower($5)) > 0))
  ORDER BY since, id LIMIT $6`;

export interface WaitingTicket {
  id: string;
  since: string;
  /** With the attributes that the rules read. */
  players: { id: string; name: string; bot: boolean; rating: number; attributes: Attributes; latencies: Latencies }[];
  filters: Filters;
  /** Set while a player is offline. */
  graceEndsAt: string | null;
  /** What the players are being told. */
  told: string | null;
}

export interface TicketSearch extends PageRequest {
  /** Part of a player's name or id, or a whole ticket id. */
  search?: string;
  bots?: boolean;
}

function readCursor(cursor: string | null | undefined): [since: Date, id: string] {
  if (!cursor) return [new Date(0), ""];
  const [, sinceMs, id] = /^(\d{1,14})_(.+)$/.exec(cursor) ?? [];
  if (!id) throw invalid([{ path: ["cursor"], message: "must be the nextCursor of an earlier page" }]);
  return [new Date(Number(sinceMs)), id];
}

/** The longest wait first. */
export async function listWaitingTickets(
  sql: Sql,
  queue: Queue,
  { search = "", bots, cursor, limit }: TicketSearch,
): Promise<Page<WaitingTicket>> {
  const { rows } = await sql.query<TicketRow>(WAITING, [queue.id, ...readCursor(cursor), bots, search, limit + 1]);
  const tickets = rows.map((ticket) => ({
    id: ticket.id,
    since: ticket.since.toISOString(),
    players: ticket.players.map((player) => {
      const { id, name, bot, rating, latencies } = player;
      return { id, name, bot, rating, latencies, attributes: attributesOn(queue.config, ticket, player) };
    }),
    filters: ticket.filters,
    graceEndsAt: ticket.graceEndsAt?.toISOString() ?? null,
    told: ticket.hint?.reason ?? null,
  }));
  return pageFrom(tickets, limit, ({ since, id }) => `${Date.parse(since)}_${id}`);
}
