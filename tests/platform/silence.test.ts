import { expect, onTestFinished, test } from "vitest";
import { withConnection } from "@/server/platform/connection";
import { isDatabaseAway, openDatabase } from "@/server/platform/database";
import { createLog } from "@/server/platform/log";
import { withinTime } from "@/server/platform/time-limit";
import { Cable } from "../support/cable";
import { query, scratchDatabase } from "../support/scratch";

async function behindCable() {
  const url = await scratchDatabase({ empty: true });
  const cable = await new Cable(url).start();
  const database = openDatabase(cable.url, createLog({ logLevel: "silent" }));
  onTestFinished(() => database.close().then(cable.stop.bind(cable)));
  return { url, cable, ...database };
}

const outcome = (work: Promise<unknown>) =>
  work.then(
    () => "done",
    (error) => (isDatabaseAway(error) ? "away" : `other: ${error}`),
  );
const freeze = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

test("statements on silent connections fail as an outage and free their locks, while slow ones run on", async () => {
  const [silent, slow, gone] = [await behindCable(), await behindCable(), await behindCable()];
  const sleep = "SELECT pg_sleep(9)";
  const honest = [slow.pool.query(sleep), withConnection(slow.cable.url, (client) => client.query(sleep))].map(outcome);

  await gone.pool.query("SELECT");
  gone.cable.goSilent({ newToo: true });
  const unreachable = outcome(gone.pool.query("SELECT"));

  await Promise.all(Array.from({ length: 8 }, () => silent.pool.query("SELECT")));
  const failures = await withConnection(silent.cable.url, async (client) => {
    await client.query("SELECT pg_advisory_lock(7)");
    silent.cable.goSilent();
    const { pool, prisma } = silent;
    const inTransaction = prisma.$transaction((transaction) => transaction.$executeRaw`SELECT`);
    return Promise.all(
      [client.query("SELECT"), pool.query("SELECT"), prisma.$executeRaw`SELECT`, inTransaction].map(outcome),
    );
  });
  expect(failures).toEqual(["away", "away", "away", "away"]);
  // The idle connections went with them.
  expect(await outcome(silent.pool.query("SELECT"))).toBe("done");
  await query(silent.url, "SELECT pg_advisory_lock(7)");

  expect([await unreachable, ...(await Promise.all(honest))]).toEqual(["away", "done", "done"]);
});

test("a freeze of this process is not taken for silence", async () => {
  const { pool } = await behindCable();
  const client = await pool.connect();
  const answer = outcome(withinTime(client.query("SELECT pg_sleep(0.1)"), 2000, "no answer"));
  freeze(3500);
  expect(await answer).toBe("done");
  client.release();
});
