import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isDatabaseAway, openDatabase, type Database } from "@/server/platform/database";
import { createLog } from "@/server/platform/log";
import { migrate } from "@/server/platform/migrate";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { loadSecrets } from "@/server/platform/secrets";
import { query, scratchDatabase, scratchFolder } from "@/tests/support/scratch";

function open(url: string): Database {
  const database = openDatabase(url, createLog({ logLevel: "silent" }));
  onTestFinished(database.close);
  return database;
}

const outcome = (work: Promise<unknown>) =>
  work.then(
    () => "done",
    (error) => (isDatabaseAway(error) ? "away" : `other: ${error}`),
  );

const everyWayToAsk = ({ pool, prisma }: Database, text: string) => [
  pool.query(text),
  prisma.$executeRawUnsafe(text),
  prisma.$transaction((transaction) => transaction.$executeRawUnsafe(text)),
];

test("sessions are in UTC and keep the URL's own options", async () => {
  const { pool } = open(`${await scratchDatabase()}&options=-c%20work_mem%3D7MB`);
  const { rows } = await pool.query(
    "SELECT current_setting('TimeZone') zone, current_setting('work_mem') memory, lower('É')",
  );
  expect(rows).toEqual([{ zone: "UTC", memory: "7MB", lower: "é" }]);
});

test("a killed PostgreSQL is away, restarts by itself with nothing lost, and is away again once stopped", async () => {
  const postgres = await startScratchPostgres();
  onTestFinished(postgres.stop);
  await migrate(postgres.url);
  const database = open(postgres.url);
  await database.prisma.setting.create({ data: { key: "kept", value: 1 } });

  const endless = "DO $$ BEGIN LOOP PERFORM pg_sleep(0.05); END LOOP; END $$";
  const inFlight = everyWayToAsk(database, endless).map(outcome);
  const sleepers = "SELECT count(*)::int FROM pg_stat_activity WHERE query LIKE 'DO %'";
  await expect.poll(() => query(postgres.url, sleepers)).toEqual([{ count: 3 }]);
  process.kill(postgres.pid(), "SIGKILL");
  expect(await Promise.all(inFlight)).toEqual(["away", "away", "away"]);
  await expect.poll(() => database.prisma.setting.count({ where: { key: "kept" } })).toBe(1);

  await postgres.stop();
  const refused = [...everyWayToAsk(database, "SELECT 1"), database.prisma.setting.count()];
  expect(await Promise.all(refused.map(outcome))).toEqual(["away", "away", "away", "away"]);
});

test("a mistake in a query is not an outage, whatever it quotes", async () => {
  const failures = everyWayToAsk(open(await scratchDatabase()), "SELECT 'Connection terminated'::int");
  for (const result of await Promise.all(failures.map(outcome))) expect(result).toMatch(/^other/);
});

test("a transaction that goes silent loses its locks, and learns that the database is away", async () => {
  const { pool, prisma } = open(await scratchDatabase());
  const silent = prisma.$transaction(async (transaction) => {
    await transaction.$executeRaw`LOCK TABLE settings`;
    await pool.query("SELECT FROM settings");
    await transaction.setting.count();
  });
  expect(await outcome(silent)).toBe("away");
});

test("nodes with different data folders agree on secrets, and keep them privately", async () => {
  const database = open(await scratchDatabase());
  const folders = [scratchFolder(), scratchFolder()];
  const [first, second] = await Promise.all(folders.map((dataDir) => loadSecrets({ settings: { dataDir }, database })));
  expect(second).toEqual(first);
  expect(new Set(Object.values(first!)).size).toBe(3);
  if (process.platform !== "win32") expect(statSync(join(folders[1]!, "secrets.json")).mode & 0o777).toBe(0o600);

  const fresh = open(await scratchDatabase());
  expect(await loadSecrets({ settings: { dataDir: folders[1]! }, database: fresh })).toEqual(first);
});
