// Other programs may share our schema, so everything here keeps to what the given migrations made.
import type { Sql } from "../database";
import { errorCode } from "../errors";
import { MIGRATIONS_TABLE, readMigrations, type Migration } from "../migrate";
import { objectsMadeBy } from "../migration-objects";

export interface Table {
  name: string;
  /** Those that hold data; generated columns are left out. */
  columns: { name: string; type: string }[];
}

const OUR_SCHEMA = "quote_ident(current_schema())::regnamespace";
/** The ids of the tables whose names are the first parameter. */
const OUR_TABLES = `(SELECT oid FROM pg_class WHERE relnamespace = ${OUR_SCHEMA} AND relkind = 'r' AND relname = ANY($1))`;
const OTHERS_DEPEND_ON_IT = "2BP01";

export async function listTables(sql: Sql, migrations: Migration[] = readMigrations()): Promise<Table[]> {
  const { rows } = await sql.query<Table>(
    `SELECT relname AS name,
            json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) ORDER BY attnum) AS columns
     FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     WHERE c.oid IN ${OUR_TABLES} GROUP BY relname ORDER BY relname`,
    [objectsMadeBy(migrations).TABLE],
  );
  return rows;
}

/** Those that migrations made by name, and those that number a column of our tables. */
export async function listSequences(sql: Sql, migrations: Migration[]): Promise<string[]> {
  const { TABLE, SEQUENCE } = objectsMadeBy(migrations);
  const { rows } = await sql.query<{ name: string }>(
    `SELECT relname AS name FROM pg_class WHERE relnamespace = ${OUR_SCHEMA} AND relkind = 'S' AND (relname = ANY($2)
       OR oid IN (SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND refobjid IN ${OUR_TABLES}))`,
    [TABLE, SEQUENCE],
  );
  return rows.map(({ name }) => name);
}

/**
 * Drops what the migrations made, apart from extensions, and returns null. If something of another program's depends
 * on it, drops nothing and returns PostgreSQL's words for what that is. Needs a transaction.
 */
export async function tryToDrop(sql: Sql, migrations: Migration[]): Promise<string | null> {
  const { TABLE, VIEW, SEQUENCE, TYPE, FUNCTION } = objectsMadeBy(migrations);
  // CASCADE would take other programs' views, keys and columns along, so each kind goes before what it depends on.
  const { rows } = await sql.query<{ statement: string | null }>(
    `SELECT 1 AS step, format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) AS statement
     FROM pg_trigger WHERE tgrelid IN ${OUR_TABLES} AND NOT tgisinternal
     UNION ALL SELECT 2, 'DROP VIEW IF EXISTS ' || string_agg(quote_ident(name), ',') FROM unnest($2::text[]) name
     UNION ALL SELECT 3, 'DROP FUNCTION ' || string_agg(oid::regprocedure::text, ',')
     FROM pg_proc WHERE pronamespace = ${OUR_SCHEMA} AND proname = ANY($3)
     UNION ALL SELECT 4, 'DROP TABLE ' || string_agg(oid::regclass::text, ',') FROM ${OUR_TABLES} tables
     UNION ALL SELECT 5, 'DROP SEQUENCE IF EXISTS ' || string_agg(quote_ident(name), ',') FROM unnest($4::text[]) name
     UNION ALL SELECT 6, 'DROP TYPE IF EXISTS ' || string_agg(quote_ident(name), ',') FROM unnest($5::text[]) name
     ORDER BY step`,
    [[...TABLE, MIGRATIONS_TABLE], VIEW, FUNCTION, SEQUENCE, TYPE],
  );
  await sql.query("SAVEPOINT whole");
  try {
    for (const { statement } of rows) if (statement) await sql.query(statement);
    return null;
  } catch (error) {
    if (errorCode(error) !== OTHERS_DEPEND_ON_IT) throw error;
    await sql.query("ROLLBACK TO whole");
    return String((error as { detail?: string }).detail).replaceAll("\n", "; ");
  }
}

/** Lets tables be filled in any order. Putting the foreign keys back checks every row against them. */
export async function withoutKeysAndTriggers(sql: Sql, tables: Table[], fill: () => Promise<void>): Promise<void> {
  const { rows } = await sql.query<{ lift: string; restore: string }>(
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
            format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS restore
     FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND (conrelid IN ${OUR_TABLES} OR confrelid IN ${OUR_TABLES})
     UNION ALL
     SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
            format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname)
     FROM pg_trigger WHERE tgrelid IN ${OUR_TABLES} AND NOT tgisinternal AND tgenabled = 'O'`,
    [tables.map(({ name }) => name)],
  );
  for (const { lift } of rows) await sql.query(lift);
  await fill();
  for (const { restore } of rows) await sql.query(restore);
}
