import pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { withConnection } from "../connection";
import type { Sql } from "../database";
import { errorCode, errorLine } from "../errors";
import { MEMBERSHIP_LOCK, MIGRATION_LOCK, RESTORE_LOCK } from "../lock-keys";
import { appliedMigrations, applyMigration, readMigrations, refuseUnknownMigrations, type Migration } from "../migrate";
import { emptySchema, listTables, withoutKeysAndTriggers, type Table } from "./catalog";
import { dumpTo } from "./dump";
import { checkBackupFile, readBackupFile, type BackupEntry, type BackupHeader } from "./file";

const PAUSE_PATIENCE_SECONDS = 60;
const LOCK_NOT_AVAILABLE = "55P03";

export interface Backup {
  path: string;
  header: BackupHeader;
  rows: number;
  /** This release's, of which the backup has some or all. */
  migrations: Migration[];
}

/** Checks that a file is a whole backup that this release can restore. */
export async function openBackup(path: string, migrations: Migration[] = readMigrations()): Promise<Backup> {
  const { header, rows } = await checkBackupFile(path);
  refuseUnknownMigrations("The backup", header.migrations, migrations);
  return { path, header, rows, migrations };
}

/**
 * Replaces all data with a backup's, in one transaction. Running nodes pause meanwhile. What the database held is
 * first saved to `savePath`; returns whether there was anything to save.
 */
export function restore(url: string, backup: Backup, savePath: string): Promise<boolean> {
  return withConnection(url, async (client) => {
    await client.query("SELECT pg_advisory_lock($1)", [MIGRATION_LOCK]);
    const applied = await appliedMigrations(client);
    refuseUnknownMigrations("The database", applied, backup.migrations);
    if (applied.length === 0 && (await listTables(client)).length > 0) {
      throw new Refusal("conflict", "The database holds tables that are not Matchwright's; nothing was changed.");
    }
    await pauseNodes(client);
    if (applied.length > 0) await dumpTo(client, savePath);
    try {
      await client.query("BEGIN");
      await replaceAll(client, backup);
    } catch (error) {
      throw new Refusal("invalid", `Cannot restore ${backup.path} (${errorLine(error)}); nothing was changed.`);
    }
    await client.query("COMMIT; ANALYZE");
    return applied.length > 0;
  });
}

/** Nodes ask this every so often. They pause while it holds, and wait for the migration lock to go on. */
export async function isRestoreWaiting(sql: Sql): Promise<boolean> {
  const { rowCount } = await sql.query("SELECT 1 WHERE NOT pg_try_advisory_xact_lock_shared($1, 0)", [RESTORE_LOCK]);
  return rowCount === 1;
}

async function pauseNodes(sql: Sql): Promise<void> {
  await sql.query(`SET lock_timeout = '${PAUSE_PATIENCE_SECONDS}s'`);
  try {
    await sql.query("SELECT pg_advisory_lock($1, 0)", [RESTORE_LOCK]);
    await sql.query("SELECT pg_advisory_lock($1, 0)", [MEMBERSHIP_LOCK]);
  } catch (error) {
    if (errorCode(error) !== LOCK_NOT_AVAILABLE) throw error;
    throw new Refusal("conflict", "A node did not pause for the restore. Stop it and try again; nothing was changed.");
  }
}

/** Rebuilds the schema as it was when the backup was made, fills it, and then migrates it to this release. */
async function replaceAll(sql: Sql, { path, header, migrations }: Backup): Promise<void> {
  const wasApplied = (migration: Migration): boolean => header.migrations.some(({ name }) => name === migration.name);
  await emptySchema(sql);
  for (const migration of migrations.filter(wasApplied)) await applyMigration(sql, migration);

  const tables = await listTables(sql);
  await withoutKeysAndTriggers(sql, async () => {
    // Rows that a migration seeds are in the backup too.
    for (const { name } of tables) await sql.query(`TRUNCATE ${pg.escapeIdentifier(name)}`);
    for await (const entry of readBackupFile(path)) {
      if (entry.type === "rows") await insertRows(sql, tables, entry);
      if (entry.type === "sequence") await sql.query("SELECT setval(quote_ident($1), $2)", [entry.name, entry.value]);
    }
  });
  for (const migration of migrations.filter((other) => !wasApplied(other))) await applyMigration(sql, migration);
}

async function insertRows(sql: Sql, tables: Table[], batch: Extract<BackupEntry, { type: "rows" }>): Promise<void> {
  const known = tables.find(({ name }) => name === batch.table)?.columns;
  const values = batch.columns.map((name, index) => {
    const type = known?.find((column) => column.name === name)?.type;
    if (!type) throw new Error(`no migration makes the column ${batch.table}.${name}`);
    return `(cells ->> ${index})::${type}`;
  });
  await sql.query(
    `INSERT INTO ${pg.escapeIdentifier(batch.table)} (${batch.columns.map(pg.escapeIdentifier).join()})
     OVERRIDING SYSTEM VALUE SELECT ${values.join()} FROM jsonb_array_elements($1) cells`,
    [JSON.stringify(batch.rows)],
  );
}
