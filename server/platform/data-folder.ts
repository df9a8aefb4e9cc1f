import { mkdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { Refusal } from "@/server/core/refusal";
import { errorCode, errorLine } from "./errors";
import { readMigrations, refuseUnknownMigrations, type AppliedMigration } from "./migrate";
import { packageVersion } from "./package-root";
import { readFileIfPresent, readJsonIfSound, writePrivateFile } from "./private-file";
import { processIdentity } from "./processes";

const TOUCH_MS = 2000;
/** A holder on another host or in another container cannot be looked up, so it counts while it touches the lock. */
const ABANDONED_MS = 10_000;

interface Holder {
  pid: number;
  identity: string | null;
  host: string;
}

export type DataFolderLock = { isOurs: true; release(): void } | { isOurs: false; holder: string };

/** Creates the folder if need be, and turns any failure into one line that names the setting. */
export function prepareDataFolder(dataDir: string): void {
  const probe = join(dataDir, `probe-${process.pid}`);
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    writeFileSync(probe, "");
    rmSync(probe);
  } catch (error) {
    throw new Refusal(
      "invalid",
      `DATA_DIR (${dataDir}) must be a folder that this user can write to: ${errorLine(error)}`,
    );
  }
}

/** Takes the folder for this process, unless a living one has it. */
export function lockDataFolder(dataDir: string): DataFolderLock {
  const path = join(dataDir, "matchwright.lock");
  const us: Holder = { pid: process.pid, identity: processIdentity(process.pid), host: hostname() };
  for (;;) {
    try {
      writeFileSync(path, JSON.stringify(us), { flag: "wx", mode: 0o600 });
      return { isOurs: true, release: keepFresh(path) };
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
    }
    const seen = readFileIfPresent(path);
    const holder = livingHolder(path);
    if (holder) return { isOurs: false, holder };
    if (readFileIfPresent(path) === seen) rmSync(path, { force: true });
  }
}

function livingHolder(path: string): string | null {
  const holder = readJsonIfSound<Holder>(path);
  if (holder?.pid && holder.host === hostname()) {
    return processIdentity(holder.pid) === holder.identity ? `process ${holder.pid}` : null;
  }
  const touchedMs = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Date.now() - touchedMs < ABANDONED_MS ? `a process on ${holder?.host ?? hostname()}` : null;
}

function keepFresh(path: string): () => void {
  const timer = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The folder was removed under us, which PostgreSQL will report.
    }
  }, TOUCH_MS).unref();
  return () => {
    clearInterval(timer);
    rmSync(path, { force: true });
  };
}

const releaseFileIn = (dataDir: string): string => join(dataDir, "release.json");

/** Looks at a note beside the database, since starting PostgreSQL to ask it would already change the folder. */
export function refuseNewerDataFolder(dataDir: string): void {
  const note = readJsonIfSound<{ migrations: AppliedMigration[] }>(releaseFileIn(dataDir));
  refuseUnknownMigrations(`The data folder ${dataDir}`, note?.migrations ?? [], readMigrations());
}

export function noteRelease(dataDir: string): void {
  const migrations = readMigrations().map(({ name, checksum }) => ({ name, checksum }));
  writePrivateFile(releaseFileIn(dataDir), `${JSON.stringify({ version: packageVersion(), migrations }, null, 2)}\n`);
}
