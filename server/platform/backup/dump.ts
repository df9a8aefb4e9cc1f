import pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { withConnection } from "../connection";
import type { Sql } from "../database";
import { MIGRATION_LOCK } from "../lock-keys";
import { appliedMigrations, readMigrations, type Migration } from "../migrate";
import { packageVersion } from "../package-root";
import { listSequences, listTables, type Table } from "./catalog";
import { BACKUP_FORMAT, writeBackupFile, type BackupEntry } from "./file";

const BATCH_ROWS = 500;

/** Writes our tables as they were at one moment, while the server goes on. Returns the number of rows. */
export function backUp(url: string, path: string, known: Migration[] = readMigrations()): Promise<number> {
  return withConnection(url, (client) => dumpTo(client, path, known));
}

export async function dumpTo(sql: Sql, path: string, known: Migration[]): Promise<number> {
  await sql.query("SELECT pg_advisory_lock_shared($1)", [MIGRATION_LOCK]);
  await sql.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
    SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL extra_float_digits = 3`);
  const applied = await appliedMigrations(sql, known);
  if (applied.length === 0) throw new Refusal("not_found", "Matchwright has never run on this database.");

  let rows = 0;
  async function* entries(): AsyncIterable<BackupEntry> {
    const createdAt = new Date().toISOString();
    const migrations = applied.map(({ name, checksum }) => ({ name, checksum }));
    yield { type: "matchwright-backup", format: BACKUP_FORMAT, version: packageVersion(), createdAt, migrations };
    for (const table of await listTables(sql, applied)) {
      for await (const batch of batchesOf(sql, table)) {
        rows += batch.length;
        yield { type: "rows", table: table.name, columns: table.columns.map(({ name }) => name), rows: batch };
      }
    }
    const sequences = await sql.query<{ name: string; value: string }>(
      `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
       WHERE schemaname = current_schema() AND sequencename = ANY($1) AND last_value IS NOT NULL ORDER BY name`,
      [await listSequences(sql, applied)],
    );
    for (const sequence of sequences.rows) yield { type: "sequence", ...sequence };
    yield { type: "end", rows };
  }
  await writeBackupFile(path, entries());
  await sql.query("COMMIT");
  return rows;
}

async function* batchesOf(sql: Sql, { name, columns }: Table): AsyncIterable<(string | null)[][]> {
  const values = columns.map((column) => `${pg.escapeIdentifier(column.name)}::text`);
  await sql.query(`DECLARE dump NO SCROLL CURSOR FOR SELECT ${values.join()} FROM ONLY ${pg.escapeIdentifier(name)}`);
  for (;;) {
    const { rows } = await sql.query<(string | null)[]>({ text: `FETCH ${BATCH_ROWS} FROM dump`, rowMode: "array" });
    if (rows.length === 0) break;
    yield rows;
  }
  await sql.query("CLOSE dump");
}
