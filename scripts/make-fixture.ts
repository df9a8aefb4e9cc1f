// Stores a small backup made by this release, which tests/platform/upgrade.test.ts opens with every later one.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { backUp } from "@/server/platform/backup/dump";
import { withConnection } from "@/server/platform/connection";
import { migrate } from "@/server/platform/migrate";
import { packageVersion } from "@/server/platform/package-root";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { fixturesFolder, withFixtureServer } from "@/tests/support/fixture-server";
import { playDuel } from "@/tests/support/rest";

const postgres = await startScratchPostgres();
try {
  await migrate(postgres.url);
  await withFixtureServer(postgres.url, async (api) => {
    const finished = await playDuel(api, "stored", ["ada", "bo"]);
    await api("POST", `/matches/${finished}/result`, { ranks: [1, 2] });
    await playDuel(api, "stored", ["playing-1", "playing-2"]);
    await api("PUT", "/players/waiting", { name: "Zoë", attributes: { level: 7 } });
    await api("POST", "/tickets", { queue: "stored", players: [{ id: "waiting" }] });
  });
  // No secret is committed, not even one that guards nothing.
  await withConnection(postgres.url, (client) => client.query("DELETE FROM settings WHERE key ILIKE '%secret%'"));
  mkdirSync(fixturesFolder, { recursive: true });
  const file = join(fixturesFolder, `${packageVersion()}.backup`);
  console.log(`Saved ${await backUp(postgres.url, file)} rows to ${file}.`);
} finally {
  await postgres.stop();
}
