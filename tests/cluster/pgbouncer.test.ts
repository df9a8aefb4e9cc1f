import { writeFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "@/server/platform/connection";
import { openDatabase } from "@/server/platform/database";
import { JobLocks, liveNodeIds } from "@/server/platform/job-locks";
import { createLog } from "@/server/platform/log";
import { freePort } from "@/server/platform/ports";
import { borrowDatabase } from "../support/database";
import { HostFolder } from "../support/host-programs";
import { expectToWorkOn, serverOn } from "../support/hosted";
import { query, scratchDatabase } from "../support/scratch";

const log = createLog({ logLevel: "silent" });

/** An empty database behind a PgBouncer that has its default settings but for `settings`. */
async function pooledDatabase(settings = ""): Promise<{ url: string; directUrl: string }> {
  const directUrl = await scratchDatabase({ empty: true });
  const address = new URL(directUrl);
  const [folder, port] = [new HostFolder(), await freePort()];
  onTestFinished(() => folder.remove());
  writeFileSync(folder.path("users"), `"${address.username}" "${decodeURIComponent(address.password)}"\n`);
  const lines = [
    ...["[databases]", `* = host=127.0.0.1 port=${address.port}`],
    ...["[pgbouncer]", "listen_addr = 127.0.0.1", `listen_port = ${port}`, "unix_socket_dir ="],
    ...["auth_type = scram-sha-256", "auth_file = users", settings],
  ];
  writeFileSync(folder.path("pgbouncer.ini"), `${lines.join("\n")}\n`);
  await folder.run("pgbouncer", ["pgbouncer.ini"], port);
  address.port = String(port);
  return { url: address.href, directUrl };
}

test("everything works in session mode, in a schema too, and leaves no setting or lock in the pool", async () => {
  const { url, directUrl } = await pooledDatabase();
  await expectToWorkOn(`${url}&schema=game`);
  const locks = "SELECT objid FROM pg_locks JOIN pg_database d ON d.oid = database WHERE datname = current_database()";
  await expect.poll(() => query(directUrl, `${locks} AND locktype = 'advisory'`)).toEqual([]);
  expect(await query(url, "SHOW idle_session_timeout")).toEqual([{ idle_session_timeout: "0" }]);
});

test("a node whose every connection is busy fits the default pool", async () => {
  const { pool } = (await serverOn((await pooledDatabase()).url)).database;
  const clients = await Promise.all(Array.from({ length: pool.options.max }, () => pool.connect()));
  const answers = await Promise.all(clients.map((client) => client.query("SELECT pg_backend_pid() AS pid")));
  for (const client of clients) client.release();
  expect(new Set(answers.map(({ rows }) => rows[0].pid)).size).toBe(clients.length);
});

test("a frozen node's lease runs out behind the pooler, and the node comes back", async () => {
  const { url, directUrl } = await pooledDatabase();
  const locks = new JobLocks({ url, hasRedis: false, log, health: { begin() {}, end() {} } });
  await locks.open();
  onTestFinished(() => locks.close());
  locks.compete("sweep", { onGain() {}, onLose() {} });
  await expect.poll(() => locks.owns("sweep")).toBe(true);

  // The question is sent before the freeze and answered during it, so the node has had no chance to let go itself.
  const witness = await connect(directUrl);
  onTestFinished(() => witness.end());
  const held = witness.query(`DO $$ BEGIN FOR attempt IN 1..300 LOOP
      IF NOT EXISTS (SELECT FROM pg_locks JOIN pg_database d ON d.oid = database
        WHERE datname = current_database() AND locktype = 'advisory') THEN RETURN; END IF;
      PERFORM pg_sleep(0.05);
    END LOOP; RAISE 'The locks are still held'; END $$`);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4500);
  expect(locks.owns("sweep")).toBe(false);
  await held;
  await expect.poll(() => locks.owns("sweep")).toBe(true);
  expect(await liveNodeIds(witness)).toEqual([locks.nodeId]);
});

test("session settings arrive even where the pooler drops startup options", async () => {
  const { url } = await pooledDatabase("ignore_startup_parameters = options");
  const database = openDatabase(url, log);
  onTestFinished(database.close);
  const { rows } = await database.pool.query("SELECT current_setting('idle_in_transaction_session_timeout') AS limit");
  expect(rows[0].limit).not.toBe("0");
});

test.each(["pool_mode = transaction", "pool_mode = statement", "pool_mode = transaction\nserver_round_robin = 1"])(
  "%j is refused before anything is changed, with one session in the pool or several",
  async (settings) => {
    const { url, directUrl } = await pooledDatabase(settings);
    for (const sessions of [1, 2, 3]) {
      await Promise.all(Array.from({ length: sessions }, () => query(url, "SELECT pg_sleep(0.1)")));
      await expect(borrowDatabase(url)).rejects.toThrow(/pooler in transaction mode.*Use session mode/);
    }
    expect(await query(directUrl, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  },
);

test("options in the address, which the pooler refuses, are named", async () => {
  const { url } = await pooledDatabase();
  await expect(borrowDatabase(`${url}&options=-c%20work_mem%3D7MB`)).rejects.toThrow(/options.*Take it out/);
});
