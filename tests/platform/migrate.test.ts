import { expect, test } from "vitest";
import { migrate } from "@/server/platform/migrate";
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
