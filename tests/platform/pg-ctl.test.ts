// Windows starts PostgreSQL through pg_ctl. These tests take that way on whatever system they run.
import { expect, onTestFinished, test } from "vitest";
import { createLog } from "@/server/platform/log";
import { startEmbeddedPostgres } from "@/server/platform/postgres/embedded";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { processIdentity } from "@/server/platform/processes";
import { query, scratchFolder } from "@/tests/support/scratch";

test("PostgreSQL gets its settings, is started again when it dies, and stops", async () => {
  const postgres = await startScratchPostgres({ throughPgCtl: true });
  onTestFinished(postgres.stop);
  const settings =
    "SELECT current_setting('listen_addresses') host, current_setting('unix_socket_directories') sockets";
  const killed = postgres.pid();
  process.kill(killed, "SIGKILL");
  await expect.poll(() => postgres.pid()).not.toBe(killed);
  expect(await query(postgres.url, settings)).toEqual([{ host: "127.0.0.1", sockets: "" }]);

  await postgres.stop();
  expect(processIdentity(postgres.pid())).toBeNull();
});

test("a PostgreSQL that does not start is quoted", async () => {
  const options = { dataDir: scratchFolder(), log: createLog({ logLevel: "silent" }), durable: false };
  const start = startEmbeddedPostgres({ ...options, throughPgCtl: true, settings: { work_mem: "plenty" } });
  await expect(start).rejects.toThrow(/did not start: .*work_mem/);
});
