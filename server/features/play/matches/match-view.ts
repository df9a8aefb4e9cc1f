import type { MatchStatus } from "@/client/protocol";
import type { Attributes } from "@/client/values";
import type { MatchQuality } from "@/server/core/matching/types";
import { matchChannel } from "../store/moves";
import type { MatchRow, RatingChangeRow, SeatRow, Session } from "../store/rows";
import type { Workset } from "../store/workset";

export interface SeatView {
  id: string;
  name: string;
  bot: boolean;
  ticketId: string;
  role: string | null;
  /** When the match was made. */
  rating: number;
  attributes: Attributes;
  pingMs: number | null;
  waitSeconds: number;
  answer: SeatRow["answer"];
  report: number[] | null;
  reportedAt: string | null;
  /** The report came after the match had ended, and so decided nothing. */
  reportLate: boolean;
  /** The match's result is another than the one reported. */
  reportLost: boolean;
  left: boolean;
  leftAt: string | null;
  /** `quit`: first, and before any report. `left`: later. `removed`: by staff or the game. `abandoned`: so the game said. */
  leftHow: SeatRow["leftHow"];
  ratingChange: { before: number; after: number } | null;
}

/** A match as staff, backends and webhooks see it. */
export interface MatchView {
  id: string;
  queue: string;
  queueVersion: number;
  status: MatchStatus;
  /** Whether a result moves ratings. */
  rated: boolean;
  /** Whether its players chose each other, by a private code. */
  private: boolean;
  teams: { name: string; players: SeatView[] }[];
  region: string | null;
  channel: string;
  session: Session | null;
  quality: MatchQuality;
  ranks: number[] | null;
  resultSource: string | null;
  endReason: string | null;
  deadline: string | null;
  createdAt: string;
  confirmedAt: string | null;
  endedAt: string | null;
}

export type WholeMatch = MatchRow & { seats: readonly SeatRow[]; ratingChanges: readonly RatingChangeRow[] };

/** Seats that were read as JSON hold their times as text. */
const timeOf = (at: Date | string | null): string | null => (at === null ? null : new Date(at).toISOString());

function seatView(seat: SeatRow, change: RatingChangeRow | undefined): SeatView {
  const { playerId, name, bot, ticketId, role, rating, attributes, pingMs, waitSeconds, answer } = seat;
  return {
    ...{ id: playerId, name, bot, ticketId, role, rating, attributes, pingMs, waitSeconds, answer },
    report: seat.reportedRanks.length > 0 ? seat.reportedRanks : null,
    reportedAt: timeOf(seat.reportedAt),
    reportLate: seat.reportLate,
    reportLost: seat.reportLost,
    left: seat.leftAt !== null,
    leftAt: timeOf(seat.leftAt),
    leftHow: seat.leftAt === null ? null : (seat.leftHow ?? "left"),
    ratingChange: change ? { before: change.before.rating, after: change.after.rating } : null,
  };
}

export function matchView(match: WholeMatch): MatchView {
  const changes = new Map(match.ratingChanges.map((change) => [change.playerId, change]));
  const seats = match.seats.toSorted((a, b) => (a.playerId < b.playerId ? -1 : 1));
  return {
    id: match.id,
    queue: match.queueId,
    queueVersion: match.queueVersion,
    status: match.status,
    rated: match.rated,
    private: match.private,
    teams: match.teamNames.map((name, team) => ({
      name,
      players: seats.filter((seat) => seat.team === team).map((seat) => seatView(seat, changes.get(seat.playerId))),
    })),
    region: match.region,
    channel: matchChannel(match),
    session: match.session,
    quality: match.quality,
    ranks: match.ranks.length > 0 ? match.ranks : null,
    resultSource: match.resultSource,
    endReason: match.endReason,
    deadline: match.deadline?.toISOString() ?? null,
    createdAt: match.createdAt.toISOString(),
    confirmedAt: match.confirmedAt?.toISOString() ?? null,
    endedAt: match.endedAt?.toISOString() ?? null,
  };
}

export function matchViewIn(work: Workset, match: MatchRow): MatchView {
  return matchView({ ...match, seats: work.seats.of(match.id), ratingChanges: work.ratingChanges.of(match.id) });
}
