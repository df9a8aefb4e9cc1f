import pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { schemaOf, withConnection } from "../connection";
import type { Sql } from "../database";
import { errorCode, errorLine } from "../errors";
import { MEMBERSHIP_LOCK, RESTORE_LOCK, SCHEMA_KEY } from "../lock-keys";
import { applyMigration, lockForMigration, readMigrations, refuseUnknownMigrations, type Migration } from "../migrate";
import { objectsMadeBy } from "../migration-objects";
import { listSequences, listTables, tryToDrop, withoutKeysAndTriggers, type Table } from "./catalog";
import { dumpTo } from "./dump";
import { checkBackupFile, readBackupFile, type BackupEntry, type BackupHeader } from "./file";

const PAUSE_PATIENCE_SECONDS = 60;
const LOCK_NOT_AVAILABLE = "55P03";

export interface Backup {
  path: string;
  header: BackupHeader;
  /** This release's, of which the backup has some or all. */
  migrations: Migration[];
}

/** Checks that a file is a whole backup that this release can restore. */
export async function openBackup(path: string, migrations: Migration[] = readMigrations()): Promise<Backup> {
  const header = await checkBackupFile(path);
  refuseUnknownMigrations("The backup", header.migrations, migrations);
  return { path, header, migrations };
}

interface Loaded {
  rows: number;
  /** Other programs' tables, which release 0.1.0 put into its backups. */
  skippedTables: string[];
}

export interface Restored extends Loaded {
  /** Whether there was anything to save. */
  hasSaved: boolean;
}

/**
 * Replaces all our data with a backup's, in one transaction. Running nodes pause meanwhile. What the database held is
 * first saved to `savePath`.
 */
export function restore(url: string, backup: Backup, savePath: string): Promise<Restored> {
  return withConnection(url, async (client) => {
    const applied = await lockForMigration(client, schemaOf(url), backup.migrations);
    await pauseNodes(client);
    if (applied.length > 0) await dumpTo(client, savePath, backup.migrations);
    await client.query("BEGIN");
    const loaded = await replaceAll(client, backup, applied).catch((error: unknown) => {
      throw new Refusal("invalid", `Cannot restore ${backup.path} (${errorLine(error)}); nothing was changed.`);
    });
    await client.query("COMMIT");
    for (const { name } of await listTables(client, backup.migrations)) {
      await client.query(`ANALYZE ${pg.escapeIdentifier(name)}`);
    }
    return { hasSaved: applied.length > 0, ...loaded };
  });
}

/** Nodes ask this every so often. They pause while it holds, and wait for the migration lock to go on. */
export async function isRestoreWaiting(sql: Sql): Promise<boolean> {
  const text = `SELECT 1 WHERE NOT pg_try_advisory_xact_lock_shared($1, ${SCHEMA_KEY})`;
  const { rowCount } = await sql.query(text, [RESTORE_LOCK]);
  return rowCount === 1;
}

async function pauseNodes(sql: Sql): Promise<void> {
  await sql.query(`SET lock_timeout = '${PAUSE_PATIENCE_SECONDS}s'`);
  try {
    await sql.query(`SELECT pg_advisory_lock($1, ${SCHEMA_KEY})`, [RESTORE_LOCK]);
    await sql.query(`SELECT pg_advisory_lock($1, ${SCHEMA_KEY})`, [MEMBERSHIP_LOCK]);
  } catch (error) {
    if (errorCode(error) !== LOCK_NOT_AVAILABLE) throw error;
    throw new Refusal("conflict", "A node did not pause for the restore. Stop it and try again; nothing was changed.");
  }
}

/** Rebuilds our tables as they were when the backup was made, fills them, and then migrates them to this release. */
async function replaceAll(sql: Sql, { path, header, migrations }: Backup, applied: Migration[]): Promise<Loaded> {
  const original = migrations.filter((migration) => header.migrations.some(({ name }) => name === migration.name));
  const obstacle = await tryToDrop(sql, applied);
  // Tables that another program depends on cannot be dropped, but can be refilled if they have the backup's shape.
  const haveSameShape = original.length === applied.length && original.every((one) => applied.includes(one));
  if (obstacle === null) for (const migration of original) await applyMigration(sql, migration);
  else if (!haveSameShape) {
    throw new Error(`it is from another release, so the tables must be rebuilt, but ${obstacle}. Remove that first`);
  }

  const loaded = await fill(sql, path, original);
  for (const migration of migrations.filter((other) => !original.includes(other))) await applyMigration(sql, migration);
  return loaded;
}

async function fill(sql: Sql, path: string, migrations: Migration[]): Promise<Loaded> {
  const tables = await listTables(sql, migrations);
  const sequences = await listSequences(sql, migrations);
  const ours = objectsMadeBy(migrations).TABLE;
  const skipped = new Set<string>();
  let rows = 0;
  await withoutKeysAndTriggers(sql, tables, async () => {
    // Rows that a migration seeds are in the backup too.
    for (const { name } of tables) await sql.query(`TRUNCATE ONLY ${pg.escapeIdentifier(name)} RESTART IDENTITY`);
    for await (const entry of readBackupFile(path)) {
      if (entry.type === "sequence" && sequences.includes(entry.name)) {
        await sql.query("SELECT setval(quote_ident($1), $2)", [entry.name, entry.value]);
      } else if (entry.type === "rows" && ours.includes(entry.table)) {
        await insertRows(sql, tables, entry);
        rows += entry.rows.length;
      } else if (entry.type === "rows") skipped.add(entry.table);
    }
  });
  return { rows, skippedTables: [...skipped] };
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
