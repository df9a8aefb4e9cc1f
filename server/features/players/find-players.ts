import type { PlayerStatus } from "@/client/protocol";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import type { Foundation } from "@/server/features/play/foundation";
import { playerStatus } from "@/server/features/play/players/player-state";
import type { PlayerRow, PunishmentRow } from "@/server/features/play/store/rows";
import type { Sql } from "@/server/platform/database";
import { badCursor, Conditions } from "@/server/platform/sql-conditions";

type Deps = Pick<Foundation, "database" | "clock">;

export const STATUS_FILTERS = ["online", "queued", "in_match", "cooldown", "banned", "muted"] as const;
type StatusFilter = (typeof STATUS_FILTERS)[number];

export interface PlayerFilters {
  /** Part of an id or a name, in any letter case. */
  search?: string;
  kind?: PlayerRow["kind"];
  status?: StatusFilter;
  /** `name`, for whoever has that attribute, or `name=value`. */
  attribute?: string;
}

export interface PlayerSummary extends Pick<PlayerRow, "id" | "name" | "kind" | "attributes"> {
  status: PlayerStatus;
  online: boolean;
  /** The kinds that are in force. */
  punishments: PunishmentRow["kind"][];
  /** By queue, for the queues in which the player has one. */
  ratings: Record<string, number>;
  createdAt: string;
}

interface Found {
  id: string;
  cursor: string;
}

/** Shorter text has no trigram of its own, so it is looked for at the start of a word. */
const SHORTEST_ANYWHERE = 3;

/**
 * The index finds every player who fits before it can sort them, which is slow for a common term. Reading rows in order
 * is slow for a rare one. So this many rows are read in order first, and the index is asked only if they fill no page.
 */
const ROWS_READ_IN_ORDER = 10_000;

const punished = (kind: PunishmentRow["kind"]) => (now: () => string) =>
  `SELECT "playerId" AS id FROM punishments
   WHERE kind = '${kind}' AND "endedAt" IS NULL AND (until IS NULL OR until > ${now()})`;

/** Each starts from an index over what is live, so that none depends on how many players there are. */
const WITH_STATUS: Record<StatusFilter, (now: () => string) => string> = {
  online: () => `SELECT id FROM players WHERE "nodeIds" <> '{}'`,
  queued: () => `SELECT jsonb_array_elements(players) ->> 'id' AS id FROM tickets WHERE status = 'waiting'`,
  in_match: () => `
    SELECT "playerId" AS id FROM seats
    WHERE "matchId" = ANY(ARRAY(SELECT id FROM matches WHERE deadline IS NOT NULL))
      AND "matchId" = (SELECT "matchId" FROM players WHERE id = "playerId")`,
  cooldown: punished("cooldown"),
  banned: punished("ban"),
  muted: punished("mute"),
};

/** The conditions on a row of `player_search`. */
function termsOf({ search, kind, attribute }: PlayerFilters): Conditions {
  const where = new Conditions().add(kind && `#${kind}`, (tag) => `tags @> ARRAY[${tag}::text]`);
  if (search) {
    const start = [...search].length < SHORTEST_ANYWHERE ? " " : "";
    where.add(`%${start}${search.normalize("NFC").replace(/[\\%_]/g, "\\$&")}%`, (text) => `text LIKE lower(${text})`);
  }
  if (attribute) {
    const [name = "", ...parts] = attribute.split("=");
    const value = parts.length > 0 ? `=${parts.join("=").trim()}` : "";
    where.add(name.trim(), (key) => `tags @> ARRAY[${key}::text || lower(${where.parameter(value)})]`);
  }
  return where;
}

async function findByStatus(deps: Deps, status: StatusFilter, request: PlayerFilters & PageRequest): Promise<Found[]> {
  const where = termsOf(request);
  const fits = where.values.length > 0 ? `(SELECT ${where} FROM player_search WHERE "playerId" = id)` : "true";
  const { rows } = await deps.database.pool.query<Found>(
    `SELECT id, id AS cursor FROM (
       SELECT id FROM (${WITH_STATUS[status](() => where.parameter(deps.clock.now()))}) live
       WHERE id > ${where.parameter(request.cursor ?? "")} ORDER BY id OFFSET 0) sorted
     WHERE ${fits} ORDER BY id LIMIT ${where.parameter(request.limit + 1)}`,
    where.values,
  );
  return rows;
}

async function findNewest(sql: Sql, request: PlayerFilters & PageRequest): Promise<Found[]> {
  const { cursor, limit } = request;
  if (cursor && !/^\d{1,18}$/.test(cursor)) throw badCursor();
  const where = termsOf(request);
  const before = cursor ? `place < ${where.parameter(cursor)}` : "true";
  const pageOf = async (source: string): Promise<Found[]> => {
    const order = `ORDER BY place DESC LIMIT ${limit + 1}`;
    return (await sql.query<Found>(`SELECT "playerId" AS id, place AS cursor FROM ${source} ${order}`, where.values))
      .rows;
  };
  const inOrder = await pageOf(
    `(SELECT * FROM player_search WHERE ${before} ORDER BY place DESC LIMIT ${ROWS_READ_IN_ORDER}) next WHERE ${where}`,
  );
  if (inOrder.length > limit) return inOrder;
  // OFFSET keeps the planner from reading in order after all.
  return pageOf(`(SELECT "playerId", place FROM player_search WHERE ${where} OFFSET 0) fitting WHERE ${before}`);
}

/** The newest first; under a `status`, in the order of their ids. */
async function findPlayerIds(deps: Deps, request: PlayerFilters & PageRequest): Promise<Page<string>> {
  const { status, limit } = request;
  const found = await (status ? findByStatus(deps, status, request) : findNewest(deps.database.pool, request));
  const { items, nextCursor } = pageFrom(found, limit, ({ cursor }) => cursor);
  return { items: items.map(({ id }) => id), nextCursor };
}

const SUMMARIES = `
  SELECT id, name, kind, attributes, "ticketId", "nodeIds" <> '{}' AS online, "createdAt",
    (SELECT json_build_object('session', session IS NOT NULL OR NULL) FROM matches WHERE id = p."matchId") AS match,
    ARRAY(SELECT kind::text FROM punishments
          WHERE "playerId" = p.id AND "endedAt" IS NULL AND (until IS NULL OR until > $2) ORDER BY 1) AS punishments,
    (SELECT coalesce(json_object_agg("queueId", rating), '{}') FROM ratings WHERE "playerId" = p.id) AS ratings
  FROM players p WHERE id = ANY($1) ORDER BY array_position($1, id)`;

type SummaryRow = Omit<PlayerSummary, "status" | "createdAt"> &
  Pick<PlayerRow, "ticketId" | "createdAt"> & { match: { session: unknown } | null };

export async function listPlayers(deps: Deps, request: PlayerFilters & PageRequest): Promise<Page<PlayerSummary>> {
  const { items: ids, nextCursor } = await findPlayerIds(deps, request);
  const { rows } = await deps.database.pool.query<SummaryRow>(SUMMARIES, [ids, deps.clock.now()]);
  const items = rows.map(({ ticketId, match, createdAt, ...player }) => ({
    ...player,
    status: playerStatus({ ticketId }, match),
    createdAt: createdAt.toISOString(),
  }));
  return { items, nextCursor };
}

/** The name of the player with exactly this id, whom a search may list only on a late page. */
export async function playerName({ database }: Pick<Deps, "database">, id: string): Promise<string | null> {
  return (await database.prisma.player.findUnique({ where: { id }, select: { name: true } }))?.name ?? null;
}
