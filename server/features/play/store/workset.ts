import type { Actor } from "@/server/core/actor";
import type { QueueConfig } from "@/server/core/queue-config";
import { notFound } from "@/server/core/refusal";
import type { QueueCatalog } from "@/server/features/queues/catalog";
import { type AuditRow, auditRow, type Change } from "@/server/platform/audit";
import type { Sql } from "@/server/platform/database";
import type { PlayEvent } from "./events";
import type {
  MatchRow,
  PartyRow,
  PlayerRow,
  PunishmentRow,
  RatingChangeRow,
  RatingRow,
  SeatRow,
  TicketRow,
} from "./rows";
import { type Statement, Table } from "./table";

/** A command reached a player whom the batch has not locked. The batch starts again with that player too. */
export class NeedsLock extends Error {
  readonly playerIds: readonly string[];

  constructor(reached: readonly string[], inSight: readonly string[]) {
    super(`Players ${reached.join(", ")} are not locked.`);
    this.playerIds = [...reached, ...inSight];
  }
}

/**
 * The rows that one batch of commands works on, in memory.
 *
 * A ticket, match or party may be changed only while all of its players are locked, which every change here checks.
 * So whoever holds one player's lock sees that player's ticket, match and party stand still.
 */
export class Workset {
  readonly players = new Table<PlayerRow>(
    { name: "players", key: ["id"], dates: ["createdAt", "tokensValidFrom"] },
    (player, patch) => this.change([player.id], () => !patch || !("nodeIds" in patch)),
  );
  readonly tickets = new Table<TicketRow>(
    { name: "tickets", key: ["id"], dates: ["since", "graceEndsAt", "endedAt"] },
    (ticket) => this.change(idsOf(ticket.players), (player) => player.ticketId === ticket.id),
  );
  readonly matches = new Table<MatchRow>(
    { name: "matches", key: ["id"], dates: ["deadline", "createdAt", "confirmedAt", "endedAt"] },
    (match) => this.changeMatch(match.id),
  );
  readonly seats = new Table<SeatRow>(
    { name: "seats", key: ["matchId", "playerId"], dates: ["reportedAt", "leftAt", "createdAt"], groupBy: "matchId" },
    (seat) => this.changeMatch(seat.matchId),
  );
  readonly parties = new Table<PartyRow>(
    { name: "parties", key: ["id"], dates: ["createdAt", "leadPassesAt"] },
    (party) => this.change(idsOf(party.members)),
  );
  readonly ratings = new Table<RatingRow>(
    { name: "ratings", key: ["playerId", "queueId"], dates: ["playedAt"], groupBy: "playerId" },
    (rating) => this.change([rating.playerId]),
  );
  /** Loaded only for the matches that a command names. */
  readonly ratingChanges = new Table<RatingChangeRow>(
    { name: "rating_changes", key: ["matchId", "playerId"], groupBy: "matchId" },
    (change) => this.changeMatch(change.matchId),
  );
  /** Loaded: those that have not ended, and each player's latest cooldown. */
  readonly punishments = new Table<PunishmentRow>(
    { name: "punishments", key: ["id"], dates: ["createdAt", "until", "endedAt"], groupBy: "playerId" },
    (punishment) => this.change([punishment.playerId]),
  );
  private readonly audits = new Table<AuditRow>({ name: "audit_entries", key: ["id"] }, () => this.change([]));

  readonly events: PlayEvent[] = [];
  /** The players whose `state` has changed. */
  readonly touched = new Set<string>();
  readonly followUps: ((sql: Sql) => Promise<unknown>)[] = [];
  /** Counts changes, to tell whether a command that failed left anything behind. */
  changeCount = 0;

  private readonly matchConfigs = new Map<string, QueueConfig>();

  /** `locked` also holds the ids that were asked for and do not exist. */
  constructor(
    readonly now: Date,
    readonly queues: QueueCatalog,
    readonly locked: Set<string>,
    /** Whether the server runs its demo, in which a match against bots is rated. */
    readonly demo = false,
  ) {}

  findPlayer(id: string): Readonly<PlayerRow> | undefined {
    if (!this.locked.has(id)) throw this.needsLock([id]);
    return this.players.get(id);
  }

  player(id: string): Readonly<PlayerRow> {
    const player = this.findPlayer(id);
    if (!player) throw notFound("player", id);
    return player;
  }

  match(id: string): Readonly<MatchRow> {
    const match = this.matches.get(id);
    if (!match) throw notFound("match", id);
    return match;
  }

  ticket(id: string): Readonly<TicketRow> {
    const ticket = this.tickets.get(id);
    if (!ticket) throw notFound("ticket", id);
    return ticket;
  }

  /** The players who are still in a match's ready check or lobby. */
  playersIn(match: MatchRow): Readonly<PlayerRow>[] {
    return this.seats
      .of(match.id)
      .flatMap(({ playerId }) => this.findPlayer(playerId) ?? [])
      .filter(({ matchId }) => matchId === match.id);
  }

  /** For a match, the version of its queue that made it. For anything else, the queue's current one. */
  config(row: { id?: string; queueId: string }): QueueConfig {
    return this.matchConfigs.get(row.id ?? "") ?? this.queues.get(row.queueId).config;
  }

  pinConfig(match: MatchRow, config: QueueConfig): void {
    this.matchConfigs.set(match.id, config);
  }

  after(seconds: number): Date {
    return new Date(this.now.getTime() + Math.round(seconds * 1000));
  }

  emit(event: PlayEvent): void {
    this.changeCount++;
    this.events.push(event);
  }

  audit(actor: Actor, change: Change): void {
    this.audits.insert(auditRow(actor, this.now, change));
  }

  /** Runs SQL of the command's own in the batch's transaction, after the rows have been written. */
  followUp(write: (sql: Sql) => Promise<unknown>): void {
    this.changeCount++;
    this.followUps.push(write);
  }

  statements(): Statement[] {
    const { players, tickets, matches, seats, parties, ratings, ratingChanges, punishments, audits } = this;
    const tables = [players, tickets, matches, seats, parties, ratings, ratingChanges, punishments, audits];
    return tables.flatMap((table) => table.statements());
  }

  /** Names everyone in sight, so that the next attempt locks all whom they reach, and not one more each time. */
  private needsLock(playerIds: readonly string[]): NeedsLock {
    const seated = Array.from(this.seats.all(), ({ playerId }) => playerId);
    return new NeedsLock(playerIds, [...this.locked, ...seated]);
  }

  private changeMatch(matchId: string): void {
    const playerIds = this.seats.of(matchId).map(({ playerId }) => playerId);
    this.change(playerIds, (player) => player.matchId === matchId);
  }

  private change(playerIds: readonly string[], sees: (player: PlayerRow) => boolean = () => true): void {
    if (!playerIds.every((id) => this.locked.has(id))) throw this.needsLock(playerIds);
    this.changeCount++;
    for (const id of playerIds) {
      const player = this.players.get(id);
      if (player && sees(player)) this.touched.add(id);
    }
  }
}

export const idsOf = (rows: readonly { id: string }[]): string[] => rows.map(({ id }) => id);
