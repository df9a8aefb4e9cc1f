import { v7 as uuid } from "uuid";
import { matchViewIn } from "@/server/features/play/matches/match-view";
import type { PlayEvent } from "@/server/features/play/store/events";
import type { PunishmentRow } from "@/server/features/play/store/rows";
import { idsOf, type Workset } from "@/server/features/play/store/workset";
import { ticketView } from "@/server/features/play/tickets/tickets";

export const newDeliveryId = (): string => `msg_${uuid()}`;

export const bodyOf = (type: string, timestamp: Date, data: unknown): string =>
  JSON.stringify({ type, timestamp, data });

function punishmentView(punishment: PunishmentRow): object {
  const { id, playerId, kind, reason, level, queueId, matchId, issuedBy, clearedBy, createdAt, until } = punishment;
  const times = { createdAt, until, endedAt: punishment.endedAt };
  return { id, playerId, kind, reason, level, queue: queueId, matchId, issuedBy, clearedBy, ...times };
}

/** The resource that an event is about, as the REST API shows it, and the players whom it names. */
export function subjectOf(work: Workset, event: PlayEvent): { data: object; playerIds: string[] } | null {
  if ("ticket" in event) return { data: ticketView(event.ticket), playerIds: idsOf(event.ticket.players) };
  if ("punishment" in event) return { data: punishmentView(event.punishment), playerIds: [event.punishment.playerId] };
  if (!("match" in event)) return null;
  const data = matchViewIn(work, event.match);
  return { data, playerIds: data.teams.flatMap(({ players }) => idsOf(players)) };
}

const ANONYMOUS = { id: "erased", name: "Erased player", attributes: {}, pingMs: null };

/** Tickets and matches both list people under `players`. */
export function withoutPlayers(body: string, erasedIds: readonly string[]): string {
  const anonymous = (player: { id: string }): object => {
    if (!erasedIds.includes(player.id)) return player;
    return "name" in player ? { ...player, ...ANONYMOUS } : { id: ANONYMOUS.id };
  };
  const { data, ...envelope } = JSON.parse(body) as { data: Roll & { teams?: Roll[] } };
  for (const roll of [data, ...(data.teams ?? [])]) roll.players &&= roll.players.map(anonymous) as Roll["players"];
  return JSON.stringify({ ...envelope, data });
}

interface Roll {
  players?: { id: string }[];
}
