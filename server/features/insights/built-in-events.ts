import type { Json } from "@/client/values";
import type { PlayEvent } from "@/server/features/play/store/events";
import type { MatchRow, TicketRow } from "@/server/features/play/store/rows";
import type { Workset } from "@/server/features/play/store/workset";

const MATCH_FIELDS = [
  "queue",
  "queueVersion",
  "region",
  "players",
  "skillGap",
  "teamGap",
  "averageSkill",
  "waitSeconds",
  "maxWaitSeconds",
  "pingMs",
  "maxPingMs",
] as const;
const TICKET_FIELDS = ["queue", "players", "rating"] as const;

/** The events that the server records by itself, with the fields of their data. None names a player. */
export const BUILT_IN_EVENTS = {
  "ticket.created": TICKET_FIELDS,
  "ticket.ended": [...TICKET_FIELDS, "outcome", "matched", "waitSeconds"],
  "match.created": MATCH_FIELDS,
  "ready_check.ended": ["queue", "region", "players", "status", "accepted"],
  "match.ended": ["queue", "region", "players", "status", "endReason", "durationSeconds"],
  "queue.sampled": ["queue", "tickets"],
} as const;

type BuiltIn = keyof typeof BUILT_IN_EVENTS;
export type BuiltInEvent = {
  [Type in BuiltIn]: { type: Type; data: Record<(typeof BUILT_IN_EVENTS)[Type][number], Json> };
}[BuiltIn];

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

function ticketData({ queueId, players }: TicketRow): Record<(typeof TICKET_FIELDS)[number], Json> {
  const rating = players.reduce((sum, player) => sum + player.rating, 0) / players.length;
  return { queue: queueId, players: players.length, rating: rounded(rating) };
}

function qualityData({
  quality,
  queueVersion,
}: MatchRow): Omit<Record<(typeof MATCH_FIELDS)[number], Json>, "queue" | "region" | "players"> {
  return {
    queueVersion,
    skillGap: rounded(quality.ratingGap),
    teamGap: rounded(quality.teamGap),
    averageSkill: rounded(quality.meanRating),
    waitSeconds: rounded(quality.meanWaitSeconds),
    maxWaitSeconds: rounded(quality.maxWaitSeconds),
    pingMs: quality.meanPingMs,
    maxPingMs: quality.maxPingMs,
  };
}

export function builtInEvents(work: Workset, event: PlayEvent): BuiltInEvent[] {
  const secondsSince = (time: Date): number => (work.now.getTime() - time.getTime()) / 1000;
  const about = ({ id, queueId, region }: MatchRow): { queue: string; region: string | null; players: number } => ({
    queue: queueId,
    region,
    players: work.seats.of(id).length,
  });
  switch (event.type) {
    case "ticket.created":
      return [{ type: "ticket.created", data: ticketData(event.ticket) }];
    case "ticket.matched":
    case "ticket.ended": {
      const { ticket } = event;
      const matched = event.type === "ticket.matched";
      const waitSeconds =
        work.seats.get(ticket.matchId, ticket.players[0]?.id ?? "")?.waitSeconds ?? secondsSince(ticket.since);
      return [
        { type: "ticket.ended", data: { outcome: ticket.endReason, matched, waitSeconds, ...ticketData(ticket) } },
      ];
    }
    case "match.created":
      return [{ type: "match.created", data: Object.assign(about(event.match), qualityData(event.match)) }];
    case "match.confirmed":
    case "match.rejected":
    case "match.timeout": {
      const status = event.type.slice("match.".length);
      return [{ type: "ready_check.ended", data: { status, accepted: status === "confirmed", ...about(event.match) } }];
    }
    case "match.finished":
    case "match.disputed":
    case "match.cancelled": {
      const { match } = event;
      // A dispute that is settled later, or a result that is voided, does not end the match a second time.
      if (!match.confirmedAt || match.endedAt !== work.now) return [];
      const [status, durationSeconds] = [event.type.slice("match.".length), secondsSince(match.confirmedAt)];
      return [{ type: "match.ended", data: { status, endReason: match.endReason, durationSeconds, ...about(match) } }];
    }
    default:
      return [];
  }
}
