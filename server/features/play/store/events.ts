import type { MatchRow, PartyRow, PlayerRow, PunishmentRow, TicketRow } from "./rows";

export type MatchEventType =
  /** Its ready check opened. */
  | "match.created"
  | "match.rejected"
  | "match.timeout"
  | "match.confirmed"
  /** It has its session, and its players have been told where to go. */
  | "match.ready"
  /** The game server has started its session. */
  | "match.started"
  | "match.disputed"
  | "match.finished"
  /** A moderator replaced its result. */
  | "match.corrected"
  /** Also when it expired or its result was voided; `endReason` says which. */
  | "match.cancelled";

/** Something that happened in a batch. Its rows show the end of the batch, which may be later than the event. */
export type PlayEvent =
  | { type: "ticket.created" | "ticket.requeued" | "ticket.matched" | "ticket.ended"; ticket: Readonly<TicketRow> }
  | { type: MatchEventType; match: Readonly<MatchRow> }
  | { type: "match.answered"; match: Readonly<MatchRow>; playerId: string; answer: "accept" | "decline" | "silent" }
  | { type: "party.created" | "party.changed" | "party.ended"; party: Readonly<PartyRow> }
  | { type: "punishment.created" | "punishment.ended"; punishment: Readonly<PunishmentRow> }
  | { type: "player.created" | "player.updated" | "player.tokensRevoked"; player: Readonly<PlayerRow> }
  | { type: "player.erased"; playerId: string };
