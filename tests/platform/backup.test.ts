import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { beforeEach, describe, expect, test } from "vitest";
import { backUp } from "@/server/platform/backup/dump";
import { openBackup, restore } from "@/server/platform/backup/restore";
import { withConnection } from "@/server/platform/connection";
import { migrate } from "@/server/platform/migrate";
import { query, scratchDatabase, scratchFolder } from "@/tests/support/scratch";

/** Awkward on purpose: a cycle of keys, a trigger, a seeded row, and types whose text is easy to get wrong. */
const first = {
  name: "1_first",
  checksum: "1",
  sql: `CREATE TYPE "Mood" AS ENUM ('calm', 'cross');
    CREATE TABLE a (id bigserial PRIMARY KEY, b_id int, "odd ""name""" text, doc jsonb, moods "Mood"[], bytes bytea,
      at timestamptz, ratio float8, twice bigint GENERATED ALWAYS AS (id * 2) STORED);
    CREATE TABLE b (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, a_id bigint REFERENCES a, touched int DEFAULT 0);
    ALTER TABLE a ADD FOREIGN KEY (b_id) REFERENCES b;
    CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.touched = NEW.touched + 1; RETURN NEW; END';
    CREATE TRIGGER touch BEFORE INSERT ON b FOR EACH ROW EXECUTE FUNCTION touch();
    INSERT INTO b DEFAULT VALUES`,
};
const second = { name: "2_second", checksum: "2", sql: "ALTER TABLE b ADD COLUMN added int DEFAULT 7" };
const ROWS = `INSERT INTO a (b_id, "odd ""name""", doc, moods, bytes, at, ratio) VALUES
    (1, E'tab\\t quote'' slash\\\\ line\\n \\u2028 🎲', '{"n": 12345678901234567890}', '{calm,NULL}', '\\x00ff',
     '2030-01-02 03:04:05.678901Z', 0.1::float8 + 0.2),
    (NULL, '', 'null', '{}', '', 'infinity', 'NaN');
  INSERT INTO a (b_id) SELECT 1 FROM generate_series(1, 1200);
  INSERT INTO b (a_id) VALUES (2)`;

const contentOf = (url: string) => query(url, "SELECT a::text FROM a UNION ALL SELECT b::text FROM b ORDER BY 1");

let source: string;
let file: string;
let saved: string;

beforeEach(async () => {
  const folder = scratchFolder();
  [file, saved] = [join(folder, "backup"), join(folder, "saved")];
  source = await scratchDatabase({ empty: true });
  await migrate(source, [first]);
  await query(source, ROWS);
  expect(await backUp(source, file, [first])).toBe(1204);
});

test("a round trip keeps every value, sequence, key and trigger", async () => {
  const target = await scratchDatabase({ empty: true });
  expect(await restore(target, await openBackup(file, [first]), saved)).toEqual({
    hasSaved: false,
    rows: 1204,
    skippedTables: [],
  });
  expect(await contentOf(target)).toEqual(await contentOf(source));
  expect(await query(target, "INSERT INTO b DEFAULT VALUES RETURNING id, touched")).toEqual([{ id: 3, touched: 1 }]);
  await expect(query(target, "INSERT INTO b (a_id) VALUES (-1)")).rejects.toThrow(/foreign key/);
});

test("a restore can be undone with the file that it saves", async () => {
  await query(source, "DELETE FROM a WHERE id > 2");
  const before = await contentOf(source);
  expect(await restore(source, await openBackup(file, [first]), saved)).toMatchObject({ hasSaved: true });
  expect(await contentOf(source)).toHaveLength(1204);
  await restore(source, await openBackup(saved, [first]), `${saved}-again`);
  expect(await contentOf(source)).toEqual(before);
});

test("a backup from an older release is migrated, and one from a newer is refused", async () => {
  await migrate(source, [first, second]);
  await restore(source, await openBackup(file, [first, second]), saved);
  expect(await query(source, "SELECT DISTINCT added FROM b")).toEqual([{ added: 7 }]);
  await expect(openBackup(saved, [first])).rejects.toThrow(/backup is from a newer release/);
  await expect(backUp(source, file, [first])).rejects.toThrow(/database is from a newer release/);
});

test("a backup is of one moment, whatever is written meanwhile", async () => {
  let isWriting = true;
  const writer = (async () => {
    const pair = "WITH made AS (INSERT INTO a DEFAULT VALUES RETURNING id) INSERT INTO b (a_id) SELECT id FROM made";
    while (isWriting) await query(source, pair);
  })();
  const counts = [];
  for (let round = 0; round < 8; round++) counts.push(await backUp(source, file, [first]));
  isWriting = false;
  await writer;
  expect(counts.filter((count) => count % 2 === 1)).toEqual([]);
});

test("a missing, foreign or cut file is refused", async () => {
  const whole = readFileSync(file);
  const withoutEnd = gzipSync(gunzipSync(whole).toString().replace(/.*\n$/, ""));
  for (const content of ["", "id,name\n", gzipSync("{}\n"), whole.subarray(0, -20), withoutEnd]) {
    writeFileSync(file, content);
    await expect(openBackup(file, [first])).rejects.toThrow(/not a whole Matchwright backup/);
  }
  await expect(openBackup(saved, [first])).rejects.toThrow(/Cannot read/);
  await expect(backUp(source, join(saved, "deeper"), [first])).rejects.toThrow(/Cannot write the backup/);
});

test("a restore that fails halfway changes nothing", async () => {
  writeFileSync(file, gzipSync(gunzipSync(readFileSync(file)).toString().replace("{calm,NULL}", "{unheard}")));
  const before = await contentOf(source);
  await expect(restore(source, await openBackup(file, [first]), saved)).rejects.toThrow(/unheard.*nothing was changed/);
  expect(await contentOf(source)).toEqual(before);
});

test("a restore mends a dropped table", async () => {
  const before = await contentOf(source);
  await query(source, "DROP TABLE b CASCADE");
  await restore(source, await openBackup(file, [first]), saved);
  expect(await contentOf(source)).toEqual(before);
});

describe("beside another program", () => {
  const THEIRS = `CREATE TYPE currency AS ENUM ('eur'); CREATE DOMAIN cents AS int; CREATE SEQUENCE receipts START 40;
    CREATE TABLE invoices (id serial PRIMARY KEY, currency currency, total cents);
    CREATE TABLE parts (n int) PARTITION BY RANGE (n); CREATE TABLE parts_all PARTITION OF parts DEFAULT;
    CREATE FUNCTION doubled(n int) RETURNS int RETURN n * 2;
    CREATE VIEW totals AS SELECT id, currency, doubled(total) FROM invoices;
    INSERT INTO invoices (currency, total) VALUES ('eur', nextval('receipts')); INSERT INTO parts VALUES (1)`;
  const theirData = (url: string) =>
    query(
      url,
      "SELECT totals.*, n, nextval('receipts')::int, nextval('invoices_id_seq')::int AS next FROM totals, parts",
    );
  const UNTOUCHED = [{ id: 1, currency: "eur", doubled: 80, n: 1, nextval: 41, next: 2 }];

  test("its tables, views, types, sequences and functions are neither saved nor dropped", async () => {
    await query(source, THEIRS);
    // Reading one of its tables would wait for this lock.
    await withConnection(source, async (client) => {
      await client.query("BEGIN; LOCK TABLE invoices, parts");
      expect(await backUp(source, file, [first])).toBe(1204);
      await restore(source, await openBackup(file, [first, second]), saved);
    });
    expect(gunzipSync(readFileSync(file)).toString()).not.toMatch(/invoices|parts|receipts/);
    expect(await theirData(source)).toEqual(UNTOUCHED);
  });

  test("a backup in which release 0.1.0 saved its tables restores without them", async () => {
    const foreign = [
      { type: "rows", table: "invoices", columns: ["id"], rows: [["7"]] },
      { type: "sequence", name: "receipts", value: "900" },
      { type: "end", rows: 1205 },
    ];
    const lines = foreign.map((entry) => `${JSON.stringify(entry)}\n`).join("");
    writeFileSync(file, gzipSync(gunzipSync(readFileSync(file)).toString().replace(/.*\n$/, lines)));
    const target = await scratchDatabase({ empty: true });
    await query(target, THEIRS);
    const restored = await restore(target, await openBackup(file, [first]), saved);
    expect(restored).toEqual({ hasSaved: false, rows: 1204, skippedTables: ["invoices"] });
    expect(await contentOf(target)).toEqual(await contentOf(source));
    expect(await theirData(target)).toEqual(UNTOUCHED);
  });

  test.each([
    ["view", "CREATE VIEW theirs AS SELECT id FROM a WHERE id = 1"],
    ["materialized view", "CREATE MATERIALIZED VIEW theirs AS SELECT id FROM a WHERE id = 1"],
    ["foreign key", "CREATE TABLE theirs (id bigint REFERENCES a ON DELETE CASCADE); INSERT INTO theirs VALUES (1)"],
    ["column", `CREATE TABLE theirs AS SELECT 'calm'::"Mood" AS mood`],
  ])("its %s that depends on ours outlives a restore, or stops one that must rebuild", async (_, statement) => {
    await query(source, statement);
    const [ours, theirs] = [await contentOf(source), await query(source, "TABLE theirs")];
    await query(source, "DELETE FROM a WHERE id > 2");
    await restore(source, await openBackup(file, [first]), saved);
    expect(await contentOf(source)).toEqual(ours);

    await migrate(source, [first, second]);
    const older = await openBackup(file, [first, second]);
    await expect(restore(source, older, saved)).rejects.toThrow(/theirs depends on .*nothing was changed/);
    expect(await query(source, "TABLE theirs")).toEqual(theirs);
    expect(theirs).toHaveLength(1);
  });

  test("a restore that would orphan its rows changes nothing", async () => {
    await query(source, "CREATE TABLE theirs (id bigint REFERENCES a ON DELETE CASCADE)");
    await query(source, "INSERT INTO a (id) VALUES (5000); INSERT INTO theirs VALUES (5000)");
    await expect(restore(source, await openBackup(file, [first]), saved)).rejects.toThrow(
      /theirs.*nothing was changed/,
    );
    expect(await query(source, "SELECT id::int FROM theirs JOIN a USING (id)")).toEqual([{ id: 5000 }]);
  });

  test("its table with one of our names is not restored over", async () => {
    const target = await scratchDatabase({ empty: true });
    await query(target, "CREATE TABLE b AS SELECT 1 AS theirs");
    await expect(restore(target, await openBackup(file, [first]), saved)).rejects.toThrow(/another program has.*: b\./);
    expect(await query(target, "TABLE b")).toEqual([{ theirs: 1 }]);
    expect(existsSync(saved)).toBe(false);
  });
});
