import { beforeAll, expect, test } from "vitest";
import { BEYOND_PRISMA, currentSchema, diffSchemas } from "@/scripts/schema-diff";
import { readMigrations } from "@/server/platform/migrate";
import { createTestDatabase } from "@/tests/support/database";
import { query, scratchDatabase } from "@/tests/support/scratch";

/** One line for each thing of a kind that Prisma's schema describes, with its name. */
const CATALOG = `
  SELECT relname AS name, format('column %s.%s %s %s default %s', relname, attname, format_type(atttypid, atttypmod),
         CASE WHEN attnotnull THEN 'not null' ELSE 'null' END, pg_get_expr(adbin, adrelid)) AS line, true AS must_match
  FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
  LEFT JOIN pg_attrdef ON adrelid = c.oid AND adnum = attnum
  WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relname <> '_prisma_migrations'
  UNION ALL SELECT indexname, indexdef, false FROM pg_indexes
  WHERE schemaname = 'public' AND tablename <> '_prisma_migrations'
  UNION ALL SELECT conname, format('key %s on %s %s', conname, conrelid::regclass, pg_get_constraintdef(oid)), false
  FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype = 'f'
  UNION ALL SELECT typname, format('enum %s %s', typname, enumlabel), true
  FROM pg_enum JOIN pg_type t ON t.oid = enumtypid`;

const migrations = readMigrations().map(({ sql }) => sql);
const beyondPrisma = new Set(migrations.flatMap((sql) => sql.split(BEYOND_PRISMA)[1]?.match(/\w+/g) ?? []));
let schemaLines: string[];

beforeAll(async () => {
  const { url, drop } = await createTestDatabase({ empty: true });
  const extensions = migrations.flatMap((sql) => sql.match(/^CREATE EXTENSION[^;]*;/gim) ?? []);
  await query(url, extensions.join("") + (await diffSchemas([], currentSchema(), url)));
  schemaLines = (await query(url, CATALOG)).map(({ line }) => line);
  await drop();
});

/** Indexes and keys may go beyond the schema if a migration names them under its mark. Columns and enums may not. */
async function driftOf(url: string): Promise<string[]> {
  const found = await query(url, CATALOG);
  const missing = schemaLines.filter((line) => !found.some((row) => row.line === line));
  const extra = found.filter(
    (row) => !schemaLines.includes(row.line) && (row.must_match || !beyondPrisma.has(row.name)),
  );
  return [
    ...missing.map((line) => `only in the schema: ${line}`),
    ...extra.map(({ line }) => `only in the migrations: ${line}`),
  ];
}

test("the migrations lead to the schema", async () => {
  expect(await driftOf(await scratchDatabase())).toEqual([]);
});

test.each([
  "ALTER TABLE settings ADD COLUMN planted int",
  "ALTER TABLE settings ALTER COLUMN value DROP NOT NULL",
  "ALTER TABLE settings ALTER COLUMN value SET DEFAULT '1'",
  "ALTER TABLE settings DROP CONSTRAINT settings_pkey",
  "CREATE INDEX planted ON settings (value)",
  `ALTER TYPE "MatchStatus" ADD VALUE 'planted'`,
])("drift is noticed after: %s", async (change) => {
  const url = await scratchDatabase();
  await query(url, change);
  expect(await driftOf(url)).not.toEqual([]);
});
