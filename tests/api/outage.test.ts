import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startServer } from "@/server/main";
import { openDatabase } from "@/server/platform/database";
import { createLog } from "@/server/platform/log";
import { loadSettings } from "@/server/platform/settings";
import { createTestDatabase } from "../support/database";
import { eventually } from "../support/eventually";
import { API_KEY } from "../support/server";
import { PASSWORD, signIn, staffMember } from "../support/staff";

/** A line to PostgreSQL that can be cut without stopping the other tests' database. */
async function openLine(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const sockets = new Set<Socket>();
  let isCut = false;
  const relay = createServer((near) => {
    if (isCut) return void near.resetAndDestroy();
    const far = connect(target);
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  url.port = String((relay.address() as AddressInfo).port);
  const cut = () => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  return { url: url.href, cut, mend: () => (isCut = false), close: () => (cut(), relay.close()) };
}

async function serverOnALine() {
  const testDatabase = await createTestDatabase();
  const line = await openLine(testDatabase.url);
  const dataDir = mkdtempSync(join(tmpdir(), "matchwright-"));
  const env = { PORT: "0", DATA_DIR: dataDir, DATABASE_URL: line.url, MATCHWRIGHT_API_KEY: API_KEY };
  const settings = loadSettings({ ...env, LOG_LEVEL: "trace", RATE_LIMITS: "off" });
  const logged: string[] = [];
  const log = createLog(settings, { write: (text) => void logged.push(text) });
  const database = openDatabase(line.url, log);
  const server = await startServer({ settings, log, database });
  onTestFinished(async () => {
    await server.close();
    await database.close();
    line.close();
    await testDatabase.drop();
    rmSync(dataDir, { recursive: true, force: true });
  });
  return { server, line, logged };
}

test("while the database is away, every credential gets `unavailable`, and none is logged", async () => {
  const { server, line, logged } = await serverOnALine();
  const send = (method, path, headers = {}, body?) =>
    fetch(server.url + path, { method, headers, body: JSON.stringify(body) });
  const bearer = (credential) => ({ authorization: `Bearer ${credential}` });
  const create = async (path, body) => (await send("POST", `/api/v1${path}`, bearer(API_KEY), body)).json();
  const { key } = await create("/keys", { name: "Backend", scopes: ["view"] });
  const { token } = await create("/guests", { name: "Ada" });
  const { cookie, email } = await staffMember(server, "viewer");
  const statuses = async () => {
    const answers = await Promise.all([
      send("GET", "/readyz"),
      send("GET", "/api/v1/queues", bearer(API_KEY)),
      send("GET", "/api/v1/queues", bearer(key)),
      send("GET", "/api/v1/me/account", bearer(token)),
      send("GET", "/api/trpc/staff.me", { cookie }),
      send("POST", "/api/v1/guests", {}, { name: "Bo" }),
      signIn(server, email),
    ]);
    return answers.map(({ status }) => status);
  };

  line.cut();
  expect(await statuses()).toEqual(Array(7).fill(503));
  const signOut = await send("POST", "/api/auth/sign-out", { cookie });
  expect([(await signOut.json()).error.code, signOut.headers.get("retry-after")]).toEqual(["unavailable", "1"]);
  expect((await send("GET", "/healthz")).status).toBe(200);

  line.mend();
  await eventually(async () => expect(await statuses()).toEqual(Array(7).fill(200)));
  const signInToken = cookie.split(/[=.]/)[2];
  expect(logged).not.toEqual([]);
  for (const secret of [API_KEY, key, token, signInToken, PASSWORD]) expect(logged.join("")).not.toContain(secret);
});
