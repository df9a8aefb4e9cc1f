import { LIMITS } from "@/client/limits";
import type { Json } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import type { Foundation } from "@/server/features/play/foundation";
import { ERASED_NAME, erasePlayer } from "@/server/features/play/players/erase-steps";
import { refreshTicketOf } from "@/server/features/play/tickets/ticket-steps";
import type { Sql } from "@/server/platform/database";
import { type Erasure, withoutPlayer } from "./without-player";

type Deps = Pick<Foundation, "database" | "store">;

/** If the id has been given to a new player meanwhile, what came after that is theirs. */
const REUSED_AT = `coalesce((SELECT "createdAt" FROM players WHERE id = $1), 'infinity')`;

// A live ticket belongs to the store, and by now none names the player.
const SCRUB_TICKETS = `
  UPDATE tickets SET
    hint = NULL,
    filters = CASE WHEN jsonb_array_length(players) = 1 AND players -> 0 ->> 'id' = $1 THEN '{}' ELSE filters END,
    players = (
      SELECT jsonb_agg(CASE WHEN entry ->> 'id' = $1 THEN (entry - 'backend') || $2::jsonb
                            ELSE jsonb_set(entry, '{blocked}', (entry -> 'blocked') - $1::text) END ORDER BY place)
      FROM jsonb_array_elements(players) WITH ORDINALITY AS entries(entry, place))
  WHERE "endedAt" IS NOT NULL AND since <= ${REUSED_AT} AND (players @> $3 OR players @> $4)`;

const SCRUB_PARTIES = `UPDATE parties SET "kickedIds" = array_remove("kickedIds", $1) WHERE $1 = ANY("kickedIds")`;

const SCRUB_AUDIT_TARGETS = `
  UPDATE audit_entries SET "targetId" = $2, before = NULL, after = NULL, note = NULL
  WHERE "targetId" = $1 AND "targetKind" = 'player' AND at <= ${REUSED_AT}`;

const SCRUB_AUDIT_ACTORS = `
  UPDATE audit_entries SET "actorId" = $2, "actorName" = $3
  WHERE "actorId" = $1 AND "actorKind" = 'player' AND at <= ${REUSED_AT}`;

const AUDIT_MENTIONS = `
  SELECT id, before, after FROM audit_entries
  WHERE "targetKind" IN ('ticket', 'channel', 'grant') AND at <= ${REUSED_AT}
    AND strpos(concat(before, after), '"' || $1 || '"') > 0`;

// Only if the row is as it was read, or two erasures at once could undo each other.
const REWRITE_AUDIT_ROW = `
  UPDATE audit_entries SET before = $2, after = $3, note = NULL
  WHERE id = $1 AND before IS NOT DISTINCT FROM $4::jsonb AND after IS NOT DISTINCT FROM $5::jsonb`;

const SCRUB_IMPORTS = `
  UPDATE import_chunks SET rows = (
    SELECT coalesce(jsonb_agg(CASE WHEN entry ? 'blocked'
      THEN jsonb_set(entry, '{blocked}', (entry -> 'blocked') - $1::text) ELSE entry END), '[]')
    FROM jsonb_array_elements(rows) entry WHERE entry ->> 'id' <> $1)
  WHERE rows @> $2 OR rows @> $3`;

/** Erases a player, and resolves to their anonymous id once no trace is left. */
export async function eraseWholly(deps: Deps, actor: Actor, playerId: string): Promise<string> {
  const alias = await deps.store.run({ players: [playerId] }, (work) => {
    const alias = erasePlayer(work, playerId);
    work.audit(actor, { action: "player.erase", target: { kind: "player", id: alias } });
    return alias;
  });
  await finishErasure(deps, { playerId, alias });
  return alias;
}

/** The erasures that are still open, the first few of them. */
export function openErasures({ database }: Pick<Deps, "database">, exceptAliases: string[]): Promise<Erasure[]> {
  return database.prisma.erasure.findMany({ where: { alias: { notIn: exceptAliases } }, take: LIMITS.pageSize });
}

/** Scans the tables that have no index by player. It holds up no command, and repeating it is harmless. */
export async function finishErasure(deps: Deps, erasure: Erasure): Promise<void> {
  const { pool } = deps.database;
  const { playerId, alias } = erasure;
  const mentions = [[{ id: playerId }], [{ blocked: [playerId] }]].map((shape) => JSON.stringify(shape));
  const anonymous = { id: alias, name: ERASED_NAME, profile: {}, chosen: {}, latencies: {}, blocked: [] };
  await pool.query(SCRUB_IMPORTS, [playerId, ...mentions]);
  await unblockEverywhere(deps, playerId);
  await pool.query(SCRUB_TICKETS, [playerId, JSON.stringify(anonymous), ...mentions]);
  await pool.query(SCRUB_PARTIES, [playerId]);
  await pool.query(SCRUB_AUDIT_TARGETS, [playerId, alias]);
  await pool.query(SCRUB_AUDIT_ACTORS, [playerId, alias, ERASED_NAME]);
  await scrubAuditMentions(pool, erasure);
  await pool.query("DELETE FROM erasures WHERE alias = $1", [alias]);
}

async function unblockEverywhere({ database, store }: Deps, erasedId: string): Promise<void> {
  const { rows } = await database.pool.query<{ id: string }>(`SELECT id FROM players WHERE $1 = ANY("blockedIds")`, [
    erasedId,
  ]);
  while (rows.length > 0) {
    const players = rows.splice(0, LIMITS.selectionSize).map(({ id }) => id);
    await store.run({ players }, (work) => {
      for (const player of players.flatMap((id) => work.findPlayer(id) ?? [])) {
        work.players.update(player, { blockedIds: player.blockedIds.filter((id) => id !== erasedId) });
        refreshTicketOf(work, player);
      }
    });
  }
}

async function scrubAuditMentions(sql: Sql, erasure: Erasure): Promise<void> {
  const asText = (value: Json): string | null => (value === null ? null : JSON.stringify(value));
  const { rows } = await sql.query<{ id: string; before: Json; after: Json }>(AUDIT_MENTIONS, [erasure.playerId]);
  let raced = false;
  for (const { id, before, after } of rows) {
    const was = [before, after].map(asText);
    const is = [before, after].map((value) => asText(withoutPlayer(value, erasure)));
    if (is.every((text, index) => text === was[index])) continue;
    const { rowCount } = await sql.query(REWRITE_AUDIT_ROW, [id, ...is, ...was]);
    raced ||= rowCount === 0;
  }
  if (raced) await scrubAuditMentions(sql, erasure);
}
