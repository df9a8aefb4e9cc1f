import { createHash, randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { schemaOf, withConnection } from "./connection";
import type { Sql } from "./database";
import { errorLine } from "./errors";
import { MIGRATION_LOCK } from "./lock-keys";
import { objectsMadeBy } from "./migration-objects";
import { packageRoot } from "./package-root";

/** The table of `prisma migrate`, so that Prisma's own tools agree with us. */
export const MIGRATIONS_TABLE = "_prisma_migrations";
export const migrationsFolder: string = join(packageRoot, "prisma", "migrations");
const OLDEST_POSTGRES = 14;
const USE_OWN_SCHEMA =
  "Give Matchwright a schema of its own, with schema=matchwright in DATABASE_URL; nothing was changed.";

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
    const applied = await lockForMigration(client, schemaOf(url), migrations);
    const pending = migrations.filter((migration) => !applied.includes(migration));
    for (const migration of pending) {
      await client.query("BEGIN");
      await applyMigration(client, migration);
      await client.query("COMMIT");
    }
    return pending.map(({ name }) => name);
  });
}

/**
 * Checks that the database can take the migrations, and returns those that it has. Ending the connection frees the
 * lock, and rolls back a migration that failed.
 */
export async function lockForMigration(sql: Sql, schema: string, migrations: Migration[]): Promise<Migration[]> {
  await checkServer(sql);
  await sql.query("SELECT pg_advisory_lock($1)", [MIGRATION_LOCK]);
  await createSchema(sql, schema);
  const applied = await appliedMigrations(sql, migrations);
  await refuseTakenNames(sql, applied, migrations);
  return applied;
}

/** Those of `known` that the database has. It must have no others. */
export async function appliedMigrations(sql: Sql, known: Migration[]): Promise<Migration[]> {
  const table = await sql.query("SELECT 1 WHERE to_regclass($1) IS NOT NULL", [MIGRATIONS_TABLE]);
  if (table.rowCount === 0) return [];
  const { rows } = await sql.query<AppliedMigration>(
    `SELECT migration_name AS name, checksum FROM ${MIGRATIONS_TABLE}
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY migration_name`,
  );
  const applied = known.filter(({ name }) => rows.some((row) => row.name === name));
  if (rows.length > 0 && applied.length === 0) {
    throw new Refusal("conflict", `Another program keeps its Prisma migrations in this schema. ${USE_OWN_SCHEMA}`);
  }
  refuseUnknownMigrations("The database", rows, known);
  return applied;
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
    // Migrations name pg_trgm's operators without a schema, and a host may have installed it in any.
    await sql.query(`SELECT set_config('search_path', format('%I, %s', current_schema(), extnamespace::regnamespace), true)
      FROM pg_extension WHERE extname = 'pg_trgm'`);
    await sql.query(migration.sql);
  } catch (error) {
    const reason = errorLine(error);
    throw new Refusal(
      "unavailable",
      `The migration ${migration.name} failed and was undone: ${reason}.${remedyFor(reason)}`,
    );
  }
  await sql.query(
    `INSERT INTO ${MIGRATIONS_TABLE} (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), migration.checksum, migration.name],
  );
}

function remedyFor(reason: string): string {
  if (reason.includes("pg_trgm")) return " Have the database's owner run CREATE EXTENSION pg_trgm.";
  if (reason.includes("gin_trgm_ops")) return " Grant this role USAGE on the schema that holds the extension pg_trgm.";
  if (reason.includes("permission denied for schema")) {
    return " Grant this role CREATE on the schema, or name one of its own with schema=NAME in DATABASE_URL.";
  }
  return "";
}

async function createSchema(sql: Sql, schema: string): Promise<void> {
  // Even with IF NOT EXISTS, creating takes a right that a role with a schema of its own often lacks.
  const { rowCount } = await sql.query("SELECT 1 WHERE current_schema() = $1", [schema]);
  if (rowCount === 1) return;
  const name = pg.escapeIdentifier(schema);
  try {
    await sql.query(`CREATE SCHEMA ${name}`);
  } catch (error) {
    const remedy =
      "Have the database's owner make it this role's own, or name another with schema=NAME in DATABASE_URL";
    throw new Refusal("unavailable", `Cannot use or create the schema ${name} (${errorLine(error)}). ${remedy}.`);
  }
}

/** Asked before the first migration, so that a clash in a later one does not leave the earlier ones behind. */
async function refuseTakenNames(sql: Sql, applied: Migration[], migrations: Migration[]): Promise<void> {
  const namesOf = (some: Migration[]): string[] => {
    const { TABLE, VIEW, TYPE, SEQUENCE } = objectsMadeBy(some);
    return [...TABLE, ...VIEW, ...TYPE, ...SEQUENCE];
  };
  const { rows } = await sql.query<{ name: string }>(
    `SELECT name FROM unnest($1::text[]) name WHERE name <> ALL($2) AND (
       to_regclass(format('%I.%I', current_schema(), name)) IS NOT NULL
       OR to_regtype(format('%I.%I', current_schema(), name)) IS NOT NULL) ORDER BY name`,
    [namesOf(migrations), namesOf(applied)],
  );
  if (rows.length === 0) return;
  const names = rows.map(({ name }) => name).join(", ");
  const remedy = applied.length === 0 ? USE_OWN_SCHEMA : "Rename or move them; nothing was changed.";
  throw new Refusal("conflict", `Matchwright needs names that another program has in this schema: ${names}. ${remedy}`);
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
