import { once } from "node:events";
import { v7 as uuid } from "uuid";
import type { ErrorBody } from "@/client/errors";
import { LIMITS } from "@/client/limits";
import { invalid, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import type { Sql } from "@/server/platform/database";
import { errorCode } from "@/server/platform/errors";
import { startWorker } from "@/server/platform/workers";
import type { ColumnUse, RowError } from "../files/types";
import { type Imported, type ImportRow, outcomeOf } from "./import-row";
import type { ImportRequest, ReadImport } from "./read-import";

type Deps = Pick<Foundation, "database" | "clock" | "catalog">;

const SAMPLES_PER_EFFECT = 10;
const ERRORS_LISTED = 1000;
const READER_HEAP_MB = 1536;
const CHUNKS_PER_INSERT = 25;

export interface ImportPlan {
  created: number;
  changed: number;
  unchanged: number;
  /** The first few rows that create a player, and the first few that change one. */
  samples: { row: number; id: string; before: Imported | null; after: Imported }[];
  errors: RowError[];
  errorCount: number;
}

export interface ImportPreview extends ImportPlan {
  /** Null when the file has an error or would change nothing. */
  id: string | null;
  warnings: string[];
  columns: ColumnUse[];
  /** The sheet that was read, and all that have cells. Null and none unless the file is a workbook. */
  sheet: string | null;
  sheets: string[];
}

const NAMES_IN_USE = "SELECT DISTINCT jsonb_object_keys(attributes) AS name FROM players LIMIT $1";

const PROFILES = `
  SELECT id, name, attributes, "blockedIds" AS blocked,
    (SELECT coalesce(json_object_agg("queueId", rating), '{}') FROM ratings WHERE "playerId" = id) AS ratings
  FROM players WHERE id = ANY($1)`;

/** Works out what the rows would do to the profiles as they are now. It changes nothing. */
export async function planImport(sql: Sql, chunks: Iterable<string> | AsyncIterable<string>): Promise<ImportPlan> {
  const plan: ImportPlan = { created: 0, changed: 0, unchanged: 0, samples: [], errors: [], errorCount: 0 };
  for await (const chunk of chunks) {
    const rows = JSON.parse(chunk) as ImportRow[];
    const found = await sql.query<Imported & { id: string }>(PROFILES, [rows.map(({ id }) => id)]);
    const profiles = new Map(found.rows.map(({ id, ...profile }) => [id, profile]));
    for (const given of rows) {
      const { row, id } = given;
      const before = profiles.get(id);
      const outcome = outcomeOf(given, before);
      if (outcome.effect === "refused") {
        if (plan.errorCount++ < ERRORS_LISTED) plan.errors.push({ row, column: null, message: outcome.message });
      } else if (plan[outcome.effect]++ < SAMPLES_PER_EFFECT && outcome.effect !== "unchanged") {
        plan.samples.push({ row, id, before: before ?? null, after: outcome.after });
      }
    }
  }
  return plan;
}

async function readInWorker(request: ImportRequest): Promise<ReadImport> {
  const worker = startWorker("import", request, { resourceLimits: { maxOldGenerationSizeMb: READER_HEAP_MB } });
  try {
    const [answer] = (await once(worker, "message")) as [{ file: ReadImport } | { refusal: ErrorBody }];
    if ("file" in answer) return answer.file;
    const { code, message, ...details } = answer.refusal;
    throw new Refusal(code, message, details);
  } catch (error) {
    if (errorCode(error) !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
    throw new Refusal("too_large", "The file has too many cells to read at once. Split it.");
  } finally {
    await worker.terminate();
  }
}

/** Whether `a|b` in a block list is one id or two can depend on players who are not in the file. */
async function readWithKnownIds(sql: Sql, request: ImportRequest): Promise<ReadImport> {
  const file = await readInWorker(request);
  if (file.unsettledIds.length === 0) return file;
  const { rows } = await sql.query<{ id: string }>("SELECT id FROM players WHERE id = ANY($1)", [file.unsettledIds]);
  return rows.length === 0 ? file : readInWorker({ ...request, knownIds: rows.map(({ id }) => id) });
}

/** Keeps the rows in the database, so that any node can apply them. The oldest previews make room. */
async function stage({ database, clock }: Deps, fileName: string, rows: number, chunks: string[]): Promise<string> {
  const id = uuid();
  await database.prisma.$transaction(async (transaction) => {
    await transaction.playerImport.create({
      data: { id, fileName, status: "previewed", rows, createdAt: clock.now() },
    });
    for (let first = 0; first < chunks.length; first += CHUNKS_PER_INSERT) {
      const some = `[${chunks.slice(first, first + CHUNKS_PER_INSERT).join(",")}]`;
      await transaction.$executeRaw`
        INSERT INTO import_chunks ("importId", place, rows)
        SELECT ${id}, ${first}::int + place, chunk FROM jsonb_array_elements(${some}::jsonb) WITH ORDINALITY AS some_chunks(chunk, place)`;
    }
  });
  await database.pool.query(
    `DELETE FROM player_imports WHERE status = 'previewed'
     AND id IN (SELECT id FROM player_imports WHERE status = 'previewed' ORDER BY id DESC OFFSET $1)`,
    [LIMITS.openImports],
  );
  return id;
}

/** Reads a file and says what importing it would do. No player changes until the import is applied. */
export async function previewImport(
  deps: Deps,
  { fileName, ...request }: Omit<ImportRequest, "queues" | "namesInUse" | "knownIds"> & { fileName: string },
): Promise<ImportPreview> {
  const { catalog, database } = deps;
  await catalog.reload(database.pool);
  if (request.queue && !catalog.find(request.queue)) {
    throw invalid([{ path: ["queue"], message: "must be a queue's id" }]);
  }
  const queues = catalog.all().map(({ id, config }) => ({ id, attributes: config.attributes }));
  const inUse = await database.pool.query<{ name: string }>(NAMES_IN_USE, [LIMITS.fileColumns]);
  const file = await readWithKnownIds(database.pool, {
    ...request,
    queues,
    namesInUse: inUse.rows.map(({ name }) => name),
  });
  const plan = await planImport(database.pool, file.chunks);
  const errorCount = file.errorCount + plan.errorCount;
  const errors = [...file.errors, ...plan.errors].sort((a, b) => a.row - b.row).slice(0, ERRORS_LISTED);
  const changes = plan.created + plan.changed;
  const id =
    errorCount === 0 && changes > 0 ? await stage(deps, fileName, changes + plan.unchanged, file.chunks) : null;
  const { warnings, columns, sheet } = file;
  return { ...plan, id, errors, errorCount, warnings, columns, sheet: sheet?.name ?? null, sheets: sheet?.among ?? [] };
}
