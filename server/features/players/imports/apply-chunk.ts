import type { Foundation } from "@/server/features/play/foundation";
import { saveProfile } from "@/server/features/play/players/profile-steps";
import { idsOf, type Workset } from "@/server/features/play/store/workset";
import { refreshTicketOf } from "@/server/features/play/tickets/ticket-steps";
import { type FailingRows, isOutage } from "@/server/platform/failing-rows";
import { type Imported, type ImportRow, outcomeOf, type RowOutcome } from "./import-row";

type Deps = Pick<Foundation, "database" | "store" | "log">;

interface Chunk {
  importId: string;
  /** Null once the import has none left. */
  place: number | null;
  text: string;
}

const NEXT_CHUNK = `
  SELECT id AS "importId", place, chunk.rows::text AS text
  FROM (SELECT id FROM player_imports WHERE status = 'applying' AND id <> ALL($1) ORDER BY id LIMIT 1) oldest
  LEFT JOIN LATERAL (SELECT * FROM import_chunks WHERE "importId" = id ORDER BY place LIMIT 1) chunk ON true`;

const COUNT = `
  UPDATE player_imports
  SET created = created + $4, changed = changed + $5, unchanged = unchanged + $6, skipped = skipped || $7::int[]
  FROM applied WHERE id = "importId"`;

// These find nothing if another node has applied the rows, or an erasure has taken a player out of them.
const TICK_OFF = `
  WITH applied AS (
    DELETE FROM import_chunks WHERE "importId" = $1 AND place = $2 AND rows = $3::jsonb RETURNING "importId") ${COUNT}`;
const TICK_OFF_FIRST = `
  WITH applied AS (
    UPDATE import_chunks SET rows = rows - 0 WHERE "importId" = $1 AND place = $2 AND rows -> 0 = $3::jsonb
    RETURNING "importId") ${COUNT}`;

const FIRST_ROW = `SELECT (rows -> 0)::text AS text FROM import_chunks WHERE "importId" = $1 AND place = $2`;

class StaleChunk extends Error {}

function profileOf(work: Workset, id: string): Imported | undefined {
  const player = work.findPlayer(id);
  if (!player) return undefined;
  const ratings = Object.fromEntries(work.ratings.of(id).map(({ queueId, rating }) => [queueId, rating]));
  return { name: player.name, attributes: player.attributes, ratings, blocked: player.blockedIds };
}

function applyRow(work: Workset, row: ImportRow): RowOutcome["effect"] {
  const outcome = outcomeOf(row, profileOf(work, row.id));
  if (outcome.effect === "refused" || outcome.effect === "unchanged") return outcome.effect;
  const ratings = Object.fromEntries(Object.entries(row.ratings).map(([queueId, rating]) => [queueId, { rating }]));
  const player = saveProfile(work, row.id, { name: row.name, attributes: row.attributes, ratings });
  if (outcome.after.blocked.length > player.blockedIds.length) {
    work.players.update(player, { blockedIds: outcome.after.blocked });
    refreshTicketOf(work, player);
  }
  return outcome.effect;
}

/**
 * Applies the next rows of the oldest accepted import, and resolves to false when there is none. They go through the
 * store like any other change to a profile. One transaction for a whole file would lock its players until the end,
 * and the first of them to connect would stall every command on that node.
 */
export async function applyNextChunk(deps: Deps, failing: FailingRows): Promise<boolean> {
  const [chunk] = (await deps.database.pool.query<Chunk>(NEXT_CHUNK, [failing.resting()])).rows;
  if (chunk) await failing.attempt(chunk.importId, () => applyChunk(deps, chunk));
  return chunk !== undefined;
}

async function applyChunk(deps: Deps, chunk: Chunk): Promise<void> {
  if (chunk.place === null) {
    await deps.database.prisma.playerImport.updateMany({ where: { id: chunk.importId }, data: { status: "done" } });
    return;
  }
  const rows = JSON.parse(chunk.text) as ImportRow[];
  try {
    await applyRows(deps, rows, TICK_OFF, chunk);
  } catch (error) {
    if (isOutage(error) || !(rows.length > 0)) throw error;
    for (let left = rows.length; left > 0; left--) await applyFirstRow(deps, chunk);
  }
}

/** For a chunk that failed as a whole. A row that fails by itself is listed as skipped. */
async function applyFirstRow(deps: Deps, { importId, place }: Chunk): Promise<void> {
  const { pool } = deps.database;
  const text = (await pool.query<{ text: string | null }>(FIRST_ROW, [importId, place])).rows[0]?.text;
  if (!text) return;
  const row = JSON.parse(text) as ImportRow;
  try {
    await applyRows(deps, [row], TICK_OFF_FIRST, { importId, place, text });
  } catch (error) {
    if (isOutage(error)) throw error;
    await pool.query(TICK_OFF_FIRST, [importId, place, text, 0, 0, 0, [row.row]]);
    deps.log.error({ err: error, importId, row: row.row }, "A row of an import failed, and was skipped");
  }
}

async function applyRows({ store }: Deps, rows: ImportRow[], tickOff: string, chunk: Chunk): Promise<void> {
  try {
    await store.run({ players: idsOf(rows) }, (work) => {
      const effects = rows.map((row) => applyRow(work, row));
      const counts = ["created", "changed", "unchanged"].map((one) => effects.filter((other) => other === one).length);
      const skipped = rows.flatMap(({ row }, index) => (effects[index] === "refused" ? row : []));
      work.followUp(async (sql) => {
        const { rowCount } = await sql.query(tickOff, [chunk.importId, chunk.place, chunk.text, ...counts, skipped]);
        if (rowCount === 0) throw new StaleChunk();
      });
    });
  } catch (error) {
    if (!(error instanceof StaleChunk)) throw error;
  }
}
