// What the dashboard's lists cost with 1,000,000 players, against 10,000. See docs/players.md.
import { createHash, randomBytes } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withConnection } from "@/server/platform/connection";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { startMatchwright } from "@/tests/support/command";
import { type Rest, restClient } from "@/tests/support/rest";
import { QUEUE, seed } from "./lists/seed";
import { report, whole } from "./load/report";

const SIZES = [10_000, 1_000_000] as const;
const WARM_UPS = 3;
const SAMPLES = 15;
const MOST_RATIO = 3;

const PLAYER = `p-${createHash("md5").update("100").digest("hex").slice(0, 12)}`;
const timeOf = (number: number): number => Date.UTC(2025, 0, 1) + number * 1000;

/** A label, the path for a given number of players, and whether it should find anything. */
const CASES: [label: string, path: (players: number) => string, finds?: false][] = [
  ["players, first page", () => "/players"],
  ["players, a page 90% down", (players) => `/players?cursor=${players / 10}`],
  ["search, 1 name in 10", () => "/players?search=dragon"],
  ["search, 1 name in 10, 90% down", (players) => `/players?search=dragon&cursor=${players / 10}`],
  ["search, 1 name in 1,000", () => "/players?search=quokka"],
  ["search, one name", () => "/players?search=zeppelin"],
  ["search, one id", () => `/players?search=${PLAYER}`],
  ["search, absent", () => "/players?search=nosuchname", false],
  ["search, absent, 2 letters", () => "/players?search=xq", false],
  ["attribute, 1 player in 7", () => "/players?attribute=tier%3D3"],
  ["attribute, 20 players", () => "/players?attribute=clan%3Dclan12"],
  ["kind, absent", () => "/players?kind=bot", false],
  ["status banned, 1 player in 100", () => "/players?status=banned"],
  ["status online, nobody", () => "/players?status=online", false],
  ["matches, first page", () => `/matches?queue=${QUEUE}`],
  ["matches, 90% down", (players) => `/matches?cursor=${timeOf(players / 40)}_m`],
  ["matches, disputed", () => "/matches?status=disputed&limit=5"],
  ["matches of a player", () => `/matches?playerId=${PLAYER}`],
  ["punishments, history", () => "/punishments"],
  ["punishments, bans in force", () => "/punishments?kind=ban&active=true"],
  ["audit log, first page", () => "/audit"],
  ["audit log of a player", () => `/audit?targetId=${PLAYER}`],
];

const undo: (() => Promise<unknown>)[] = [];

async function serverWith(players: number): Promise<Rest> {
  const postgres = await startScratchPostgres();
  const dataDir = await mkdtemp(join(tmpdir(), "matchwright-lists-"));
  undo.push(postgres.stop, () => rm(dataDir, { recursive: true, force: true }));
  const key = randomBytes(24).toString("hex");
  const env = { DATA_DIR: dataDir, DATABASE_URL: postgres.url, MATCHWRIGHT_API_KEY: key, RATE_LIMITS: "off" };
  const server = await startMatchwright({ env });
  undo.push(() => server.stop());
  console.log(`Seeding ${whole(players)} players…`);
  await withConnection(postgres.url, (sql) => seed(sql, players));
  return restClient(server.url, key);
}

async function timeMs(api: Rest, path: string, finds: boolean): Promise<number> {
  const startedAt = performance.now();
  const { items } = await api<{ items: unknown[] }>("GET", path);
  if (items.length > 0 !== finds) throw new Error(`${path} found ${items.length}.`);
  return performance.now() - startedAt;
}

const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1] ?? NaN;

try {
  const [small, large] = [await serverWith(SIZES[0]), await serverWith(SIZES[1])];
  for (const [label, path, finds = true] of CASES) {
    const [few, many]: [number[], number[]] = [[], []];
    // In turns, so that both sizes meet the same noise.
    for (let round = 0; round < WARM_UPS + SAMPLES; round++) {
      few.push(await timeMs(small, path(SIZES[0]), finds));
      many.push(await timeMs(large, path(SIZES[1]), finds));
    }
    const [fewMs, manyMs] = [median(few.slice(WARM_UPS)), median(many.slice(WARM_UPS))];
    const figure = `${fewMs.toFixed(1)} ms, then ${manyMs.toFixed(1)} ms: ${(manyMs / fewMs).toFixed(1)} times`;
    report(label, figure, { target: `at most ${MOST_RATIO} times`, met: manyMs <= MOST_RATIO * fewMs });
  }
} finally {
  for (const step of undo.reverse()) await step();
}
