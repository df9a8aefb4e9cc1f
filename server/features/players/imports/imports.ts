import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { Sql } from "@/server/platform/database";
import type { PlayerImport } from "@/server/platform/generated/client";
import { refuseRowErrors } from "../files/read-players";
import { planImport } from "./preview-import";

type Deps = Pick<Foundation, "database" | "clock" | "cluster">;

/** The cluster topic that wakes the node which applies imports. */
export const IMPORT_ACCEPTED = "imports.accepted";

const KEPT_WHEN_DONE_MINUTES = 30 * 24 * 60;
const IMPORTS_LISTED = 20;

export type ImportView = Omit<PlayerImport, "createdAt"> & { createdAt: string };

const viewOf = (row: PlayerImport): ImportView => ({ ...row, createdAt: row.createdAt.toISOString() });

export async function getImport({ database }: Pick<Deps, "database">, id: string): Promise<ImportView> {
  const row = await database.prisma.playerImport.findUnique({ where: { id } });
  if (!row) throw notFound("import", id);
  return viewOf(row);
}

/** The latest that were applied or are being applied. */
export async function recentImports({ database }: Pick<Deps, "database">): Promise<ImportView[]> {
  const where = { status: { not: "previewed" as const } };
  const rows = await database.prisma.playerImport.findMany({ where, orderBy: { id: "desc" }, take: IMPORTS_LISTED });
  return rows.map(viewOf);
}

async function* stagedChunks(sql: Sql, id: string): AsyncGenerator<string> {
  const query = `SELECT rows::text AS chunk FROM import_chunks WHERE "importId" = $1 AND place = $2`;
  for (let place = 1; ; place++) {
    const [found] = (await sql.query<{ chunk: string }>(query, [id, place])).rows;
    if (!found) return;
    yield found.chunk;
  }
}

/**
 * Checks every row again, since profiles may have changed since the preview, and then accepts the whole file in one
 * commit. Before that commit nothing has changed; after it, `applyNextChunk` goes on to the end, also across crashes.
 */
export async function acceptImport(deps: Deps, actor: Actor, id: string, note?: string): Promise<ImportView> {
  const { database, clock, cluster } = deps;
  const staged = await getImport(deps, id);
  if (staged.status !== "previewed") return staged;
  const { created, changed, unchanged, ...plan } = await planImport(database.pool, stagedChunks(database.pool, id));
  refuseRowErrors(plan);
  await database.prisma.$transaction(async (transaction) => {
    const where = { id, status: "previewed" as const };
    const { count } = await transaction.playerImport.updateMany({ where, data: { status: "applying" } });
    if (count === 0) return;
    const after = { fileName: staged.fileName, created, changed, unchanged };
    const target = { kind: "import", id };
    await audit(transaction, actor, clock.now(), { action: "players.import", target, after, note });
  });
  cluster.publish(IMPORT_ACCEPTED, id);
  return getImport(deps, id);
}

export async function discardImport({ database }: Pick<Deps, "database">, id: string): Promise<void> {
  const { playerImport } = database.prisma;
  await playerImport.deleteMany({ where: { id, status: "previewed" } });
  if (await playerImport.count({ where: { id } })) {
    throw new Refusal("conflict", "The import has been accepted, and can no longer be discarded.");
  }
}

export async function dropOldImports({ database, clock }: Pick<Deps, "database" | "clock">): Promise<void> {
  const olderThan = (minutes: number) => ({ lt: new Date(clock.now().getTime() - minutes * 60_000) });
  await database.prisma.playerImport.deleteMany({
    where: {
      OR: [
        { status: "previewed", createdAt: olderThan(LIMITS.importPreviewMinutes) },
        { status: "done", createdAt: olderThan(KEPT_WHEN_DONE_MINUTES) },
      ],
    },
  });
}
