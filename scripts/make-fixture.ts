// Stores what this release offers and a backup that it made. tests/releases/ holds every later commit to both.
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { hashToken } from "@/server/features/accounts/secret-tokens";
import { backUp } from "@/server/platform/backup/dump";
import { openBackup, restore } from "@/server/platform/backup/restore";
import { withConnection } from "@/server/platform/connection";
import { migrate } from "@/server/platform/migrate";
import { packageVersion } from "@/server/platform/package-root";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { fill, FILL_SECONDS } from "@/tests/releases/fill";
import { readOffer } from "@/tests/releases/offer";
import { backupOf, PLACEHOLDERS, store } from "@/tests/releases/stored";
import { withFixtureServer } from "@/tests/support/fixture-server";

const release = packageVersion();
const folder = dirname(backupOf(release));
if (existsSync(folder)) throw new Error(`${folder} exists. A release's fixtures never change; raise the version.`);

/** No secret is committed, not even one that guards nothing. */
function replaceSecrets(url: string): Promise<void> {
  const { secret, apiKey } = PLACEHOLDERS;
  const signing = { current: `whsec_${Buffer.from(secret).toString("base64")}` };
  const secrets = { authSecret: `auth-${secret}`, tokenSecret: `token-${secret}`, sessionSecret: `session-${secret}` };
  return withConnection(url, async (client) => {
    await client.query("UPDATE settings SET value = $1 WHERE key = 'secrets'", [secrets]);
    await client.query("UPDATE settings SET value = $1 WHERE key = 'allocatorSecret'", [signing]);
    await client.query("UPDATE webhooks SET secrets = $1", [signing]);
    await client.query("UPDATE staff_sign_ins SET token = $1", [secret]);
    await client.query("UPDATE api_keys SET hash = $1", [hashToken(apiKey)]);
  });
}

const postgres = await startScratchPostgres();
const drafts = mkdtempSync(join(tmpdir(), "matchwright-fixture-"));
try {
  const { url } = postgres;
  const live = join(drafts, "live");
  await migrate(url);
  let reads: string[] = [];
  await withFixtureServer(
    url,
    async (api, server) => {
      const filled = await fill(api, server);
      reads = filled.reads;
      await backUp(url, live).finally(filled.disconnect);
    },
    { secondsEarly: FILL_SECONDS },
  );

  await restore(url, await openBackup(live), join(drafts, "replaced"));
  await replaceSecrets(url);
  // This row exists only while an erasure is under way, or after a crash in the middle of one.
  await withConnection(url, (client) =>
    client.query(`INSERT INTO erasures (alias, "playerId") VALUES ('erased-0', 'gone')`),
  );
  mkdirSync(folder, { recursive: true });
  const rows = await backUp(url, backupOf(release));

  await withFixtureServer(url, async (api, { services }) => {
    // Whoever was connected to the backup's node is no longer present.
    await services.channels.upkeep.clearUp();
    const answers = await Promise.all(reads.map(async (path) => [path, await api("GET", path)]));
    store(release, "answers", Object.fromEntries(answers));
  });
  store(release, "offer", await readOffer());
  console.log(`Saved ${rows} rows, ${reads.length} answers and what ${release} offers to ${folder}.`);
} catch (error) {
  rmSync(folder, { recursive: true, force: true });
  throw error;
} finally {
  rmSync(drafts, { recursive: true });
  await postgres.stop();
}
