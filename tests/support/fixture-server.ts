import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type RunningServer, startServer } from "@/server/main";
import { openDatabase } from "@/server/platform/database";
import { createLog } from "@/server/platform/log";
import { packageRoot } from "@/server/platform/package-root";
import { newSecret } from "@/server/platform/secrets";
import { loadSettings } from "@/server/platform/settings";
import { restClient, type Rest } from "./rest";

export const fixturesFolder: string = join(packageRoot, "tests", "fixtures");

/** Fixtures are made and read at this one moment, so that no deadline in them has passed. */
const MOMENT_MS = Date.parse("2030-01-01T12:00:00Z");

export interface FixtureServer extends RunningServer {
  advance(seconds: number): void;
}

export async function withFixtureServer(
  databaseUrl: string,
  work: (api: Rest, server: FixtureServer) => Promise<void>,
  { secondsEarly = 0 } = {},
): Promise<void> {
  let nowMs = MOMENT_MS - secondsEarly * 1000;
  const clock = { now: () => new Date(nowMs) };
  const [key, dataDir] = [newSecret(), mkdtempSync(join(tmpdir(), "matchwright-fixture-"))];
  const settings = loadSettings({ PORT: "0", DATA_DIR: dataDir, MATCHWRIGHT_API_KEY: key, LOG_LEVEL: "error" });
  const log = createLog(settings);
  const database = openDatabase(databaseUrl, log);
  const server = await startServer({ settings, log, database, clock });
  try {
    await work(restClient(server.url, key), { ...server, advance: (seconds) => void (nowMs += seconds * 1000) });
  } finally {
    await server.close();
    await database.close();
    rmSync(dataDir, { recursive: true });
  }
}
