import type { LastResult, Notice, ResultNotice, SessionState } from "@/client/protocol";
import type { Attributes, Filters, Latencies } from "@/client/values";
import type { MatchQuality, WaitHint } from "@/server/core/matching/types";
import type { Rating } from "@/server/core/ratings/rate";
import type * as Db from "@/server/platform/generated/client";

/** A table's row with its JSON columns given their real types. */
type Typed<Row, Columns> = Omit<Row, keyof Columns> & Columns;

export type PlayerRow = Typed<
  Db.Player,
  {
    attributes: Attributes;
    notice: Notice | null;
    lastResult: LastResult | null;
    backendAttributes: BackendAttributes | null;
    resultNotices: ResultNotice[] | null;
  }
>;

interface BackendAttributes {
  queueId: string;
  attributes: Attributes;
  /** When the backend's ticket would have expired. */
  untilMs: number;
}

/** What a player brought to a queue. */
export interface Choices {
  attributes?: Attributes;
  latencies?: Latencies;
}

/** A player on a ticket. Attributes are resolved against the queue's configuration at each pass, since it may change. */
export interface TicketPlayer {
  id: string;
  name: string;
  bot: boolean;
  rating: number;
  profile: Attributes;
  /** What the player sent. */
  chosen: Attributes;
  /** The backend's if it gave any, or else the player's. */
  latencies: Latencies;
  /** What a backend gave for this player. Read it through `tickets/authors.ts`. */
  backend?: Choices;
  blocked: string[];
}

export type TicketRow = Typed<Db.Ticket, { players: TicketPlayer[]; filters: Filters; hint: WaitHint | null }>;

export type Session = Omit<SessionState, "joinToken">;

export type MatchRow = Typed<Db.Match, { quality: MatchQuality; session: Session | null }>;

export type SeatRow = Typed<Db.Seat, { attributes: Attributes }>;

export type PartyMember = Choices & { id: string; name: string };

export type PartyRow = Typed<Db.Party, { members: PartyMember[] }>;

export type RatingRow = Db.Rating;

export type RatingChangeRow = Typed<Db.RatingChange, { before: Rating; after: Rating }>;

export type PunishmentRow = Db.Punishment;
