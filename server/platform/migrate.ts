import { createHash, randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "@/server/core/refusal";
import { withConnection } from "./connection";
import type { Sql } from "./database";
import { errorLine } from "./errors";
import { MIGRATION_LOCK } from "./lock-keys";
import { packageRoot } from "./package-root";

/** The table of `prisma migrate`, so that Prisma's own tools agree with us. */
export const MIGRATIONS_TABLE = "_prisma_migrations";
export const migrationsFolder: string = join(packageRoot, "prisma", "migrations");
const OLDEST_POSTGRES = 14;

export interface Migration {
  name: string;
  checksum: string;
  sql: string;
}

export type AppliedMigration = Pick<Migration, "name" | "checksum">;

/** This release's migrations, oldest first. */
export function readMigrations(): Migration[] {
  const fileOf = (name: string): string => join(migrationsFolder, name, "migration.sql");
  const names = existsSync(migrationsFolder) ? readdirSync(migrationsFolder).sort() : [];
  return names
    .filter((name) => existsSync(fileOf(name)))
    .map((name) => {
      // A checkout with Windows line ends must give the same checksum.
      const sql = readFileSync(fileOf(name), "utf8").replaceAll("\r\n", "\n");
      return { name, sql, checksum: createHash("sha256").update(sql).digest("hex") };
    });
}

/** Applies what the database lacks, a transaction a migration, and returns their names. Safe from several nodes. */
export function migrate(url: string, migrations: Migration[] = readMigrations()): Promise<string[]> {
  return withConnection(url, async (client) => {
    await checkServer(client);
    // Ending the connection frees the lock, and rolls back a migration that failed.
    await client.query("SELECT pg_advisory_lock($1)", [MIGRATION_LOCK]);
    const applied = await appliedMigrations(client);
    refuseUnknownMigrations("The database", applied, migrations);
    const pending = migrations.filter(({ name }) => !applied.some((done) => done.name === name));
    for (const migration of pending) {
      await client.query("BEGIN");
      await applyMigration(client, migration);
      await client.query("COMMIT");
    }
    return pending.map(({ name }) => name);
  });
}

export async function appliedMigrations(sql: Sql): Promise<AppliedMigration[]> {
  const table = await sql.query("SELECT 1 WHERE to_regclass($1) IS NOT NULL", [MIGRATIONS_TABLE]);
  if (table.rowCount === 0) return [];
  const { rows } = await sql.query<AppliedMigration>(
    `SELECT migration_name AS name, checksum FROM ${MIGRATIONS_TABLE}
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY migration_name`,
  );
  return rows;
}

/** `subject` opens the message: "The database", "The backup". */
export function refuseUnknownMigrations(subject: string, applied: AppliedMigration[], known: Migration[]): void {
  for (const { name, checksum } of applied) {
    const ours = known.find((migration) => migration.name === name);
    if (ours?.checksum === checksum) continue;
    const problem = ours
      ? `was made with another version of the migration ${name}. Run the release that made it`
      : `is from a newer release of Matchwright: it has the migration ${name}. Upgrade Matchwright`;
    throw new Refusal("conflict", `${subject} ${problem}; nothing was changed.`);
  }
}

/** Runs and records one migration, inside the caller's transaction. */
export async function applyMigration(sql: Sql, migration: Migration): Promise<void> {
  try {
    await sql.query(`CREATE TABLE IF NOT EXISTS ${MIGRATIONS_TABLE} (
      id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
      migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
      started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`);
    await sql.query(migration.sql);
  } catch (error) {
    throw new Refusal("unavailable", `The migration ${migration.name} failed and was undone: ${errorLine(error)}.`);
  }
  await sql.query(
    `INSERT INTO ${MIGRATIONS_TABLE} (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), migration.checksum, migration.name],
  );
}

async function checkServer(sql: Sql): Promise<void> {
  const { rows } = await sql.query<{ major: number; encoding: string }>(
    "SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding",
  );
  const { major, encoding } = rows[0]!;
  if (major < OLDEST_POSTGRES) {
    throw new Refusal("invalid", `DATABASE_URL names PostgreSQL ${major}; ${OLDEST_POSTGRES} or later is needed.`);
  }
  if (encoding !== "UTF8") {
    throw new Refusal("invalid", `DATABASE_URL names a database in ${encoding}; create it with ENCODING 'UTF8'.`);
  }
}
