import { expect, test } from "vitest";
import { migrate, readMigrations } from "@/server/platform/migrate";
import { objectsMadeBy } from "@/server/platform/migration-objects";
import { query, scratchDatabase } from "@/tests/support/scratch";

const migration = (name: string, sql: string) => ({ name, sql, checksum: String(sql.length) });
const first = migration("1_first", "CREATE TABLE a (id int)");
const second = migration("2_second", "CREATE TABLE b (id int)");
const third = migration("3_third", "CREATE TABLE c (id int)");

const tablesIn = async (url: string) =>
  (await query(url, "SELECT tablename FROM pg_tables WHERE length(tablename) = 1 ORDER BY 1")).map(
    (row) => row.tablename,
  );

test("each migration is applied once, even by nodes that start together or when it was merged late", async () => {
  const url = await scratchDatabase({ empty: true });
  const applied = await Promise.all([1, 2, 3].map(() => migrate(url, [first, third])));
  expect(applied.flat()).toEqual(["1_first", "3_third"]);
  expect(await migrate(url, [first, second, third])).toEqual(["2_second"]);
});

test("a migration that fails leaves nothing of itself", async () => {
  const url = await scratchDatabase({ empty: true });
  const broken = migration("2_second", "CREATE TABLE b (id int); SELECT 1 / 0");
  await expect(migrate(url, [first, broken])).rejects.toThrow(/2_second failed and was undone: division by zero/);
  expect(await tablesIn(url)).toEqual(["a"]);
  expect(await migrate(url, [first, second])).toEqual(["2_second"]);
});

test("a database with an unknown or a changed migration is refused untouched", async () => {
  const url = await scratchDatabase({ empty: true });
  await migrate(url, [first, third]);
  await expect(migrate(url, [first, second])).rejects.toThrow(/newer release.*3_third/);
  await expect(migrate(url, [{ ...first, checksum: "x" }, second, third])).rejects.toThrow(/another version.*1_first/);
  expect(await tablesIn(url)).toEqual(["a", "c"]);
});

test("a name that another program has, or its Prisma migrations, are refused before any migration", async () => {
  const url = await scratchDatabase({ empty: true });
  await query(url, "CREATE VIEW c AS SELECT 1");
  await expect(migrate(url, [first, third])).rejects.toThrow(/another program has in this schema: c\. .*schema=/);
  expect(await tablesIn(url)).toEqual([]);
  await migrate(url, [second]);
  await expect(migrate(url, [first])).rejects.toThrow(/Another program keeps its Prisma migrations.*schema=/);
  expect(await migrate(`${url}&schema=matchwright`, [first, third])).toEqual(["1_first", "3_third"]);
});

test("what backups take for ours is exactly what the migrations make", async () => {
  const url = await scratchDatabase();
  const made = await query(
    url,
    `SELECT kind || ' ' || name AS object FROM (
       SELECT oid, relnamespace, CASE relkind WHEN 'r' THEN 'TABLE' WHEN 'v' THEN 'VIEW' WHEN 'S' THEN 'SEQUENCE' ELSE 'other' END, relname
       FROM pg_class WHERE relkind <> 'i' AND relname <> '_prisma_migrations'
       UNION ALL SELECT oid, typnamespace, 'TYPE', typname FROM pg_type WHERE typrelid = 0 AND typcategory <> 'A'
       UNION ALL SELECT oid, pronamespace, 'FUNCTION', proname FROM pg_proc) objects (id, namespace, kind, name)
     WHERE namespace = 'public'::regnamespace AND NOT EXISTS (
       SELECT FROM pg_depend WHERE objid = id AND (deptype = 'e' OR kind = 'SEQUENCE' AND deptype IN ('a', 'i')))`,
  );
  const listed = Object.entries(objectsMadeBy(readMigrations())).flatMap(([kind, names]) =>
    names.map((name) => `${kind} ${name}`),
  );
  expect(listed.sort()).toEqual(made.map(({ object }) => object).sort());
});

test("what a later migration drops or renames is followed", () => {
  const later = `DROP TABLE "a";\nALTER TABLE b RENAME TO "B 2";\nALTER TABLE c RENAME id TO n;\n-- DROP TABLE c`;
  expect(objectsMadeBy([first, second, third, { sql: later }]).TABLE).toEqual(["c", "B 2"]);
});
