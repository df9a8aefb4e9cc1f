import type { Sql } from "../database";
import { MIGRATIONS_TABLE } from "../migrate";

export interface Table {
  name: string;
  /** Those that hold data; generated columns are left out. */
  columns: { name: string; type: string }[];
}

const OUR_SCHEMA = "quote_ident(current_schema())::regnamespace";
const notOfAnExtension = (oid: string): string =>
  `NOT EXISTS (SELECT FROM pg_depend WHERE objid = ${oid} AND deptype = 'e')`;

/** Read from the catalog, so that a new table is backed up without anybody listing it. */
export async function listTables(sql: Sql): Promise<Table[]> {
  const { rows } = await sql.query<Table>(
    `SELECT relname AS name,
            json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) ORDER BY attnum) AS columns
     FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     WHERE relnamespace = ${OUR_SCHEMA} AND relkind = 'r' AND relname <> $1 AND ${notOfAnExtension("c.oid")}
     GROUP BY relname ORDER BY relname`,
    [MIGRATIONS_TABLE],
  );
  return rows;
}

/** Drops whatever migrations can have made, apart from extensions. */
export async function emptySchema(sql: Sql): Promise<void> {
  const { rows } = await sql.query<{ statement: string }>(
    `SELECT format('DROP %s IF EXISTS %s CASCADE',
                   CASE relkind WHEN 'S' THEN 'SEQUENCE' WHEN 'v' THEN 'VIEW' ELSE 'TABLE' END, c.oid::regclass) AS statement
     FROM pg_class c WHERE relnamespace = ${OUR_SCHEMA} AND relkind IN ('r', 'p', 'v', 'S') AND ${notOfAnExtension("c.oid")}
       AND NOT (relkind = 'S' AND EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'i'))
     UNION ALL SELECT format('DROP ROUTINE IF EXISTS %s CASCADE', p.oid::regprocedure)
     FROM pg_proc p WHERE pronamespace = ${OUR_SCHEMA} AND ${notOfAnExtension("p.oid")}
     UNION ALL SELECT format('DROP TYPE IF EXISTS %s CASCADE', t.oid::regtype)
     FROM pg_type t WHERE typnamespace = ${OUR_SCHEMA} AND typtype IN ('e', 'd') AND ${notOfAnExtension("t.oid")}`,
  );
  for (const { statement } of rows) await sql.query(statement);
}

/** Lets tables be filled in any order. Putting the foreign keys back checks every row against them. */
export async function withoutKeysAndTriggers(sql: Sql, fill: () => Promise<void>): Promise<void> {
  const { rows } = await sql.query<{ lift: string; restore: string }>(
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
            format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS restore
     FROM pg_constraint WHERE connamespace = ${OUR_SCHEMA} AND contype = 'f' AND conparentid = 0
     UNION ALL
     SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
            format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname)
     FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid WHERE relnamespace = ${OUR_SCHEMA} AND NOT tgisinternal`,
  );
  for (const { lift } of rows) await sql.query(lift);
  await fill();
  for (const { restore } of rows) await sql.query(restore);
}
