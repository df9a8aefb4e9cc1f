import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openBackup, restore } from "@/server/platform/backup/restore";
import { migrate } from "@/server/platform/migrate";
import { fixturesFolder, withFixtureServer } from "@/tests/support/fixture-server";
import { scratchDatabase, scratchFolder } from "@/tests/support/scratch";

const backups = readdirSync(fixturesFolder, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".backup"),
);

test.each(backups)("the data of %s is migrated, and play goes on", async (file) => {
  const url = await scratchDatabase({ empty: true });
  await restore(url, await openBackup(join(fixturesFolder, file)), join(scratchFolder(), "unused"));
  expect(await migrate(url)).toEqual([]);

  await withFixtureServer(url, async (api) => {
    const player = (id: string) => api("GET", `/players/${id}`);
    const ratingsOf = async (...ids: string[]) =>
      (await Promise.all(ids.map(player))).map(({ ratings }) => ratings.stored.rating).sort();
    const [loser, winner] = await ratingsOf("ada", "bo");
    expect([loser < 1500, winner > 1500]).toEqual([true, true]);

    await api("POST", `/matches/${(await player("playing-1")).state.match.id}/result`, { ranks: [1, 2] });
    expect(await ratingsOf("playing-1", "playing-2")).toEqual([loser, winner]);

    expect(await player("waiting")).toMatchObject({
      name: "Zoë",
      attributes: { level: 7 },
      state: { status: "queued" },
    });
    await api("POST", "/tickets", { queue: "stored", players: [{ id: "ada" }] });
    await expect.poll(async () => (await player("waiting")).state.status).toBe("in_match");
  });
});
