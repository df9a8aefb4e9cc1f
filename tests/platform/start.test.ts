// These run the built command, so run them through `npm test` or after `npm run build`.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { cp, mkdtemp, rm } from "node:fs/promises";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { packageRoot, packageVersion } from "@/server/platform/package-root";
import { readPidFile } from "@/server/platform/postgres/postmaster";
import { processIdentity } from "@/server/platform/processes";
import { spawnMatchwright, startMatchwright, type CommandOptions } from "@/tests/support/command";
import { query, scratchDatabase, scratchFolder } from "@/tests/support/scratch";

// Some of these start the command several times, which is slow on a busy machine.
vi.setConfig({ testTimeout: 300_000 });

const KEY = "a-key-for-tests-that-is-long-enough";
const NPM_START = { program: ["npm", "--silent"], cwd: packageRoot, detached: true };

async function start(dataDir: string, options: CommandOptions = {}) {
  const server = await startMatchwright({
    ...options,
    env: { DATA_DIR: dataDir, MATCHWRIGHT_API_KEY: KEY, ...options.env },
  });
  onTestFinished(async () => void (await server.stop()));
  const headers = { authorization: `Bearer ${KEY}`, "content-type": "application/json" };
  const player = async (id: string, init?: RequestInit) =>
    (await fetch(`${server.url}/api/v1/players/${id}`, { headers, ...init })).status;
  const addPlayer = async (id: string) => expect(await player(id, { method: "PUT", body: "{}" })).toBe(200);
  return { ...server, player, addPlayer };
}

async function expectOneLine(args: string[], env: Record<string, string>, line: RegExp): Promise<void> {
  const { code, stdout, stderr } = await spawnMatchwright(args, { env: { PORT: "0", ...env } }).ended;
  expect({ code, stdout, lines: stderr.trimEnd().split("\n") }).toEqual({
    code: 1,
    stdout: "",
    lines: [expect.stringMatching(line)],
  });
}

/** A port of the test's own, which hangs up on whoever calls. */
async function occupiedPort(): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

function descendantsOf(root: number): { pid: number; command: string }[] {
  const all = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => /(\d+)\s+(\d+)\s+(.*)/.exec(line)!)
    .map(([, pid, parent, command]) => ({ pid: Number(pid), parent: Number(parent), command: command! }));
  const below = (pid: number): typeof all =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(root);
}

const stillRunning = (processes: { pid: number }[]) => processes.filter(({ pid }) => processIdentity(pid) !== null);
const postgresPid = (dataDir: string) => readPidFile(join(dataDir, "postgres"))!.pid;

test("there is a version, and help for every command", async () => {
  expect((await spawnMatchwright(["--version"]).ended).stdout).toBe(`${packageVersion()}\n`);
  const { stdout } = await spawnMatchwright(["--help"]).ended;
  for (const name of ["start", "match", "simulate", "backup", "restore"]) {
    expect(stdout).toMatch(new RegExp(`^  ${name} `, "m"));
    expect((await spawnMatchwright([name, "--help"]).ended).stdout).toContain(`Usage: matchwright ${name}`);
  }
});

describe("one clear line for", () => {
  test("a bad setting", () => expectOneLine(["start"], { PORT: "eighty" }, /PORT must be a whole number/));

  test("a taken port, before anything is created", async () => {
    const [port, dataDir] = [await occupiedPort(), join(scratchFolder(), "data")];
    await expectOneLine(
      ["start"],
      { PORT: String(port), DATA_DIR: dataDir },
      new RegExp(`Port ${port} is already in use`),
    );
    expect(existsSync(dataDir)).toBe(false);
  });

  test("an unreachable database, without its password", async () => {
    const env = {
      DATABASE_URL: `postgres://game:hunter2@127.0.0.1:${await occupiedPort()}/game`,
      DATA_DIR: scratchFolder(),
    };
    await expectOneLine(["start"], env, /^(?!.*hunter2).*Cannot reach the database.*DATABASE_URL/);
  });

  test("a data folder that is a file", async () => {
    const file = join(scratchFolder(), "file");
    writeFileSync(file, "");
    await expectOneLine(["start"], { DATA_DIR: file }, /DATA_DIR .* must be a folder/);
  });

  test("a backup of a folder with no database", async () => {
    const folder = scratchFolder();
    await expectOneLine(["backup", join(folder, "file")], { DATA_DIR: folder }, /no database in/);
  });

  test("a second node without Redis, and a database from a newer release", async () => {
    const env = { DATABASE_URL: await scratchDatabase(), DATA_DIR: scratchFolder() };
    const server = await start(env.DATA_DIR, { env });
    expect(existsSync(join(env.DATA_DIR, "postgres"))).toBe(false);
    await expectOneLine(["start"], env, /Another node .* REDIS_URL/);
    await server.stop();

    await query(env.DATABASE_URL, "INSERT INTO _prisma_migrations VALUES ('x', 'x', now(), '29990101000000_future')");
    await expectOneLine(["start"], env, /database is from a newer release/);
  });

  test("a data folder in use, and one from a newer release, which is left untouched", async () => {
    const dataDir = scratchFolder();
    const server = await start(dataDir);
    await expectOneLine(["start"], { DATA_DIR: dataDir }, new RegExp(`in use by process ${server.process.pid}`));
    await server.addPlayer("ada");
    await server.stop();

    const note = JSON.parse(readFileSync(join(dataDir, "release.json"), "utf8"));
    note.migrations.push({ name: "29990101000000_future", checksum: "x" });
    writeFileSync(join(dataDir, "release.json"), JSON.stringify(note));
    const times = () =>
      [".", ...readdirSync(dataDir, { recursive: true, encoding: "utf8" })].map(
        (name) => statSync(join(dataDir, name)).mtimeMs,
      );
    const before = times();
    await expectOneLine(["start"], { DATA_DIR: dataDir }, /data folder .* is from a newer release/);
    expect(times()).toEqual(before);
  });
});

describe.skipIf(process.platform === "win32")("stopping", () => {
  // Creating the database is much of a first start, and the other tests cover it. These start from a copy of one.
  let original: string;
  beforeAll(async () => {
    original = await mkdtemp(join(tmpdir(), "matchwright-test-"));
    await (await startMatchwright({ env: { DATA_DIR: original } })).stop();
    return () => rm(original, { recursive: true });
  });

  async function usedFolder(): Promise<string> {
    const folder = scratchFolder();
    await cp(original, folder, { recursive: true });
    return folder;
  }

  test.each([
    ["Ctrl-C in a terminal", (pid: number) => process.kill(-pid, "SIGINT")],
    ["SIGINT to npm alone", (pid: number) => process.kill(pid, "SIGINT")],
    ["SIGTERM to npm alone", (pid: number) => process.kill(pid, "SIGTERM")],
    ["SIGKILL to npm alone", (pid: number) => process.kill(pid, "SIGKILL")],
  ])("%s leaves no process and no lock behind", async (_how, signal) => {
    const dataDir = await usedFolder();
    const server = await start(dataDir, NPM_START);
    const processes = descendantsOf(server.process.pid!);
    expect(processes.map(({ pid }) => pid)).toContain(postgresPid(dataDir));

    signal(server.process.pid!);
    expect((await server.ended).stderr).not.toMatch(/error/i);
    await expect.poll(() => stillRunning(processes)).toEqual([]);
    expect(existsSync(join(dataDir, "matchwright.lock"))).toBe(false);
  });

  test("after kill -9 PostgreSQL stops too, and a start at once has all that was acknowledged", async () => {
    const dataDir = await usedFolder();
    const first = await start(dataDir);
    await first.addPlayer("ada");
    const processes = descendantsOf(first.process.pid!);
    await first.stop("SIGKILL");
    const second = await start(dataDir);
    expect(await second.player("ada")).toBe(200);
    expect(stillRunning(processes)).toEqual([]);

    const last = descendantsOf(second.process.pid!);
    await second.stop("SIGKILL");
    await expect.poll(() => stillRunning(last)).toEqual([]);
  });

  test("a PostgreSQL that was left running is replaced by the next start", async () => {
    const dataDir = await usedFolder();
    const first = await start(dataDir);
    const orphan = { pid: postgresPid(dataDir) };
    const watcher = descendantsOf(first.process.pid!).find(({ command }) => command.includes("matchwright-watch"))!;
    process.kill(watcher.pid, "SIGKILL");
    await first.stop("SIGKILL");
    expect(stillRunning([orphan])).toEqual([orphan]);

    await (await start(dataDir)).addPlayer("ada");
    expect(stillRunning([orphan])).toEqual([]);
  });

  test("the server outlives its PostgreSQL", async () => {
    const dataDir = await usedFolder();
    const server = await start(dataDir);
    await server.addPlayer("ada");
    const killed = postgresPid(dataDir);
    process.kill(killed, "SIGKILL");
    await expect.poll(() => postgresPid(dataDir)).not.toBe(killed);
    await expect.poll(() => server.player("ada")).toBe(200);
    expect((await server.stop()).code).toBe(0);
  });
});

test("backup and restore work on a running server, and into a new data folder", async () => {
  const [dataDir, elsewhere, cwd] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const run = (args: string[], folder: string) => spawnMatchwright(args, { cwd, env: { DATA_DIR: folder } }).ended;
  const server = await start(dataDir);
  await server.addPlayer("before");
  expect(await run(["backup", "game.backup"], dataDir)).toMatchObject({ code: 0, stderr: "" });
  await server.addPlayer("after");

  expect(await run(["restore", "game.backup"], dataDir)).toMatchObject({ code: 0, stderr: "" });
  await expect.poll(() => server.player("after")).toBe(404);
  expect(await server.player("before")).toBe(200);
  expect((await fetch(server.url)).status).toBe(200);

  expect(await run(["restore", "game.backup"], elsewhere)).toMatchObject({ code: 0, stderr: "" });
  expect(await (await start(elsewhere)).player("before")).toBe(200);
  const secretsIn = (folder: string) => readFileSync(join(folder, "secrets.json"), "utf8");
  expect(secretsIn(elsewhere)).toBe(secretsIn(dataDir));
});
