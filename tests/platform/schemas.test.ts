import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { backUp } from "@/server/platform/backup/dump";
import { openBackup, restore } from "@/server/platform/backup/restore";
import { resolveDatabaseUrl } from "@/server/platform/database-url";
import { createLog } from "@/server/platform/log";
import { migrate, readMigrations } from "@/server/platform/migrate";
import { backupOf } from "@/tests/releases/stored";
import { borrowDatabase } from "@/tests/support/database";
import { expectToWorkOn, serverOn } from "@/tests/support/hosted";
import { query, scratchDatabase, scratchFolder } from "@/tests/support/scratch";

/** An empty database and a role without rights. In `setUp`, which an administrator runs, :role and :db name them. */
async function hostWith(setUp: string) {
  const adminUrl = await scratchDatabase({ empty: true });
  const address = new URL(adminUrl);
  const role = `plain_${randomBytes(6).toString("hex")}`;
  const statements = `CREATE ROLE :role LOGIN PASSWORD 'a-password'; ${setUp}`;
  await query(adminUrl, statements.replaceAll(":role", role).replaceAll(":db", address.pathname.slice(1)));
  Object.assign(address, { username: role, password: "a-password" });
  return { adminUrl, url: address.href, role };
}

const schemasWithPlayers = async (url: string) =>
  (await query(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'players' ORDER BY 1")).map(
    (row) => row.schemaname,
  );

const OWNER = "ALTER DATABASE :db OWNER TO :role";
const TRIGRAMS_ELSEWHERE = "CREATE SCHEMA extensions; CREATE EXTENSION pg_trgm SCHEMA extensions";
const TRIGRAMS_GRANTED = `${TRIGRAMS_ELSEWHERE}; GRANT USAGE ON SCHEMA extensions TO :role`;

test.each([
  ["a schema that the address names, which is created", OWNER, "&schema=game", "game"],
  ["a schema with an awkward name", OWNER, "&schema=My%20G%C3%A1me%2C%20it's", "My Gáme, it's"],
  ["the role's own schema", "CREATE EXTENSION pg_trgm; CREATE SCHEMA AUTHORIZATION :role", "", ":role"],
  ["public, with pg_trgm in another schema", `${OWNER}; ${TRIGRAMS_GRANTED}`, "", "public"],
  [
    "the schema on the address's search path",
    `${TRIGRAMS_GRANTED}; CREATE SCHEMA game AUTHORIZATION :role`,
    "&options=-c%20search_path%3Dgame",
    "game",
  ],
])("a plain user works in %s", async (_, setUp, parameters, schema) => {
  const { url, role } = await hostWith(setUp);
  await expectToWorkOn(url + parameters);
  expect(await schemasWithPlayers(url)).toEqual([schema.replace(":role", role)]);
});

test("another program's tables and Prisma migrations in public are passed over", async () => {
  const url = await scratchDatabase({ empty: true });
  await migrate(url, [{ name: "0_init", checksum: "0", sql: "CREATE TABLE players AS SELECT 'theirs' AS id" }]);
  await expectToWorkOn(`${url}&schema=game`);
  expect(await query(url, "SELECT players.id, migration_name FROM players, _prisma_migrations")).toEqual([
    { id: "theirs", migration_name: "0_init" },
  ]);
});

test("data that release 0.1.0 put in public is found, whatever schema comes first now", async () => {
  const { url, role } = await hostWith(OWNER);
  const { header } = await openBackup(backupOf("0.1.0"));
  const released = readMigrations().filter(({ name }) => header.migrations.some((one) => one.name === name));
  await restore(url, await openBackup(backupOf("0.1.0"), released), join(scratchFolder(), "unused"));
  await query(url, `CREATE SCHEMA game; CREATE SCHEMA ${role}`);

  for (const address of [`${url}&schema=game`, url]) {
    const { url: resolved } = await borrowDatabase(address);
    expect(await query(resolved, "SELECT id FROM players WHERE id = 'ada'")).toHaveLength(1);
  }
  expect(await schemasWithPlayers(url)).toEqual(["public"]);
  const lines = new PassThrough();
  await resolveDatabaseUrl(`${url}&schema=game`, createLog({ logLevel: "warn" }, lines));
  expect(JSON.parse(lines.read()).msg).toMatch(/names the schema "game", but Matchwright's data is in "public"/);
});

test("the backup of release 0.1.0 restores into a new schema", async () => {
  const { url } = await hostWith(`${OWNER}; ${TRIGRAMS_GRANTED}`);
  await restore(`${url}&schema=game`, await openBackup(backupOf("0.1.0")), join(scratchFolder(), "unused"));
  expect(await query(url, "SELECT id FROM game.players WHERE id = 'ada'")).toHaveLength(1);
});

test("two installations in one database each own their jobs, and one is restored while the other serves", async () => {
  const url = await scratchDatabase({ empty: true });
  const [live, staging] = [await serverOn(`${url}&schema=live`), await serverOn(`${url}&schema=staging`)];
  for (const server of [live, staging]) await server.match(await server.queue({}, "same-name"));
  const file = join(scratchFolder(), "backup");
  await backUp(live.database.url, file);
  await staging.stop();
  await restore(staging.database.url, await openBackup(file), `${file}-replaced`);
  expect(await query(url, "SELECT id FROM live.players JOIN staging.players USING (id)")).toHaveLength(2);
  await live.match("same-name");
});

test.each([
  ["to create the schema", "", "&schema=game", /Cannot use or create the schema "game" \(permission denied/],
  ["to create tables", "", "", /Grant this role CREATE on the schema/],
  ["to install pg_trgm", "CREATE SCHEMA AUTHORIZATION :role", "", /owner run CREATE EXTENSION pg_trgm/],
  ["to use pg_trgm", `${OWNER}; ${TRIGRAMS_ELSEWHERE}`, "", /USAGE on the schema that holds the extension pg_trgm/],
])("a role without the right %s is told the remedy", async (_, setUp, parameters, remedy) => {
  const { url } = await hostWith(setUp);
  await expect(borrowDatabase(url + parameters)).rejects.toThrow(remedy);
});

test.each(['a"b', "é".repeat(32), "a%00b"])("the schema name %s is refused", async (name) => {
  const url = await scratchDatabase({ empty: true });
  await expect(borrowDatabase(`${url}&schema=${name}`)).rejects.toThrow(/schema in DATABASE_URL must be/);
});
