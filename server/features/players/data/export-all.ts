import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { Sql } from "@/server/platform/database";
import { csvWriter, type ExportColumns, type ExportedPlayer, jsonWriter } from "../files/write-players";

type Deps = Pick<Foundation, "database" | "clock">;

const PLAYERS_AT_ONCE = 500;
/** The id, the name and the block list. */
const FIXED_COLUMNS = 3;

const COLUMNS = `
  SELECT ARRAY(SELECT id FROM queues WHERE EXISTS (SELECT FROM ratings WHERE "queueId" = queues.id) ORDER BY id) AS queues,
    ARRAY(SELECT DISTINCT jsonb_object_keys(attributes) FROM players ORDER BY 1 LIMIT $1) AS attributes,
    EXISTS (SELECT FROM players WHERE "blockedIds" <> '{}') AS blocked`;

const NEXT_PLAYERS = `
  SELECT id, name, attributes, "blockedIds" AS blocked,
    (SELECT coalesce(json_object_agg("queueId", rating), '{}') FROM ratings WHERE "playerId" = id) AS ratings
  FROM players WHERE id > $1 ORDER BY id LIMIT ${PLAYERS_AT_ONCE}`;

async function columnsInUse(sql: Sql): Promise<ExportColumns> {
  const columns = (await sql.query<ExportColumns>(COLUMNS, [LIMITS.fileColumns])).rows[0] as ExportColumns;
  if (FIXED_COLUMNS + columns.queues.length + columns.attributes.length <= LIMITS.fileColumns) return columns;
  throw new Refusal("too_large", `The players' attributes need more than ${LIMITS.fileColumns} columns. Export JSON.`);
}

/** No snapshot is held between pieces: one kept open for a slow download would bloat the tables that matchmaking writes. */
async function* allPlayers(sql: Sql): AsyncGenerator<ExportedPlayer[]> {
  for (let after: string | undefined = ""; after !== undefined;) {
    const rows: ExportedPlayer[] = (await sql.query<ExportedPlayer>(NEXT_PLAYERS, [after])).rows;
    if (rows.length > 0) yield rows;
    after = rows[PLAYERS_AT_ONCE - 1]?.id;
  }
}

/** Resolves to the pieces of a file of all players, which are read only as fast as they are taken. */
export async function exportPlayers(
  { database, clock }: Deps,
  actor: Actor,
  format: "csv" | "json",
): Promise<AsyncIterable<string>> {
  const writer = format === "csv" ? csvWriter(await columnsInUse(database.pool)) : jsonWriter();
  const target = { kind: "export", id: `players.${format}` };
  await audit(database.prisma, actor, clock.now(), { action: "players.export", target });
  return (async function* () {
    yield writer.start;
    for await (const players of allPlayers(database.pool)) yield writer.rows(players);
    yield writer.end;
  })();
}
