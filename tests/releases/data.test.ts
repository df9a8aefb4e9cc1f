import pg from "pg";
import { describe, expect, test } from "vitest";
import { listTables } from "@/server/platform/backup/catalog";
import { readBackupFile } from "@/server/platform/backup/file";
import { openBackup, restore } from "@/server/platform/backup/restore";
import { withConnection } from "@/server/platform/connection";
import { migrate } from "@/server/platform/migrate";
import { withFixtureServer } from "@/tests/support/fixture-server";
import { restClient } from "@/tests/support/rest";
import { query, scratchDatabase, scratchFolder } from "@/tests/support/scratch";
import { signIn } from "@/tests/support/staff";
import { backupOf, PLACEHOLDERS, readStored, storedReleases } from "./stored";

async function batchesIn(release: string) {
  const batches = [];
  for await (const entry of readBackupFile(backupOf(release))) if (entry.type === "rows") batches.push(entry);
  return batches;
}

async function restored(release: string): Promise<string> {
  const url = await scratchDatabase({ empty: true });
  await restore(url, await openBackup(backupOf(release)), `${scratchFolder()}/unused`);
  expect(await migrate(url)).toEqual([]);
  return url;
}

/** What the backup has and the database lacks. A migration that moves or rewrites values must be allowed for here. */
function lostFrom(release: string, url: string): Promise<string[]> {
  return withConnection(url, async (client) => {
    const tables = await listTables(client);
    const lost: string[] = [];
    for (const { table, columns, rows } of await batchesIn(release)) {
      const present = tables.find(({ name }) => name === table)?.columns;
      const types = columns.map((column) => present?.find(({ name }) => name === column)?.type);
      if (types.includes(undefined)) {
        lost.push(`the column ${table}.${columns[types.indexOf(undefined)]}`);
        continue;
      }
      // Only a moment's text depends on the machine, by its time zone. Any other value must keep its very text.
      const stored = types.map(
        (type, index) => `(cells ->> ${index})${type.startsWith("timestamp") ? "::timestamptz::text" : ""}`,
      );
      const { rowCount } = await client.query(
        `SELECT ${stored.join()} FROM jsonb_array_elements($1) cells EXCEPT ALL
         SELECT ${columns.map((column) => `${pg.escapeIdentifier(column)}::text`).join()} FROM ${pg.escapeIdentifier(table)}`,
        [JSON.stringify(rows)],
      );
      if (rowCount) lost.push(`${rowCount} of ${table}`);
    }
    return lost;
  });
}

describe.each(storedReleases())("the backup of %s", (release) => {
  test("has rows in every table of its release", async () => {
    const { header, migrations } = await openBackup(backupOf(release));
    const url = await scratchDatabase({ empty: true });
    await migrate(
      url,
      migrations.filter(({ name }) => header.migrations.some((applied) => applied.name === name)),
    );
    const tables = (await withConnection(url, listTables)).map(({ name }) => name);
    expect([...new Set((await batchesIn(release)).map(({ table }) => table))]).toEqual(tables);
  });

  test("keeps every row and value through restore and migration, and a planted loss is noticed", async () => {
    const url = await restored(release);
    expect(await lostFrom(release, url)).toEqual([]);

    await query(
      url,
      "ALTER TABLE regions DROP name; DELETE FROM reports; UPDATE ratings SET games = 9 WHERE \"playerId\" = 'ada'",
    );
    expect(await lostFrom(release, url)).toEqual(["1 of ratings", "the column regions.name", "1 of reports"]);
  });

  test("reads through the API as it did, and its passwords and key still work", async () => {
    await withFixtureServer(await restored(release), async (api, server) => {
      for (const [path, answer] of Object.entries(readStored<Record<string, object>>(release, "answers"))) {
        // Some answers change once the server has noticed that the backup's node is gone.
        await expect.poll(() => api("GET", path), { message: path }).toMatchObject(answer);
      }
      const { password, apiKey } = PLACEHOLDERS;
      expect((await signIn(server, "ada@example.com", password)).status).toBe(200);
      expect(await api("POST", "/accounts/sign-in", { username: "regular", password })).toHaveProperty("token");
      expect(await restClient(server.url, apiKey)("GET", "/players/ada")).toMatchObject({ id: "ada" });
    });
  });
});
