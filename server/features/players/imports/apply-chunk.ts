import type { Foundation } from "@/server/features/play/foundation";
import { saveProfile } from "@/server/features/play/players/profile-steps";
import { idsOf, type Workset } from "@/server/features/play/store/workset";
import { refreshTicketOf } from "@/server/features/play/tickets/ticket-steps";
import { type Imported, type ImportRow, outcomeOf, type RowOutcome } from "./import-row";

interface Chunk {
  importId: string;
  /** Null once the import has none left. */
  place: number | null;
  text: string;
}

const NEXT_CHUNK = `
  SELECT id AS "importId", place, chunk.rows::text AS text
  FROM (SELECT id FROM player_imports WHERE status = 'applying' ORDER BY id LIMIT 1) oldest
  LEFT JOIN LATERAL (SELECT * FROM import_chunks WHERE "importId" = id ORDER BY place LIMIT 1) chunk ON true`;

// Finds nothing if another node has applied the chunk, or an erasure has taken a player out of it.
const TICK_OFF = `
  WITH applied AS (
    DELETE FROM import_chunks WHERE "importId" = $1 AND place = $2 AND rows = $3::jsonb RETURNING "importId")
  UPDATE player_imports
  SET created = created + $4, changed = changed + $5, unchanged = unchanged + $6, skipped = skipped || $7::int[]
  FROM applied WHERE id = "importId"`;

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
export async function applyNextChunk({ database, store }: Pick<Foundation, "database" | "store">): Promise<boolean> {
  const [chunk] = (await database.pool.query<Chunk>(NEXT_CHUNK)).rows;
  if (!chunk) return false;
  const { importId, place, text } = chunk;
  if (place === null) {
    await database.prisma.playerImport.updateMany({ where: { id: importId }, data: { status: "done" } });
    return true;
  }
  const rows = JSON.parse(text) as ImportRow[];
  try {
    await store.run({ players: idsOf(rows) }, (work) => {
      const effects = rows.map((row) => applyRow(work, row));
      const counts = ["created", "changed", "unchanged"].map((one) => effects.filter((other) => other === one).length);
      const skipped = rows.flatMap(({ row }, index) => (effects[index] === "refused" ? row : []));
      work.followUp(async (sql) => {
        const { rowCount } = await sql.query(TICK_OFF, [importId, place, text, ...counts, skipped]);
        if (rowCount === 0) throw new StaleChunk();
      });
    });
  } catch (error) {
    if (!(error instanceof StaleChunk)) throw error;
  }
  return true;
}
