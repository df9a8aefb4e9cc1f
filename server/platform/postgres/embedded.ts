import { chmodSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { Refusal } from "@/server/core/refusal";
import { siblingDatabaseUrl, withConnection } from "../connection";
import { errorLine } from "../errors";
import type { Log } from "../log";
import { freePort } from "../ports";
import { readFileIfPresent, writePrivateFile } from "../private-file";
import { newSecret } from "../secrets";
import { followProgram, readPidFile, startPostmaster, type Postmaster, type PostmasterOptions } from "./postmaster";
import { findPrograms, type Programs } from "./programs";

const NAME = "matchwright";
const START_TRIES = 5;
const RETRY_MS = 500;

const SERVER_SETTINGS = {
  listen_addresses: "127.0.0.1",
  unix_socket_directories: "",
  max_connections: 200,
  log_line_prefix: "",
  // Statements and failed rows can hold secrets.
  log_min_error_statement: "panic",
  log_error_verbosity: "terse",
};
const THROWAWAY_SETTINGS = { fsync: "off", full_page_writes: "off", max_connections: 500 };

export interface EmbeddedPostgres {
  /** Stays the same across restarts. */
  url: string;
  /** The id of PostgreSQL's main process at this moment. */
  pid(): number;
  stop(): Promise<void>;
}

export interface EmbeddedOptions {
  /** The caller must be the only one to use it. */
  dataDir: string;
  log: Log;
  /** False turns fsync off, for data that will be thrown away. */
  durable?: boolean;
  /** Settings of PostgreSQL's beyond the usual ones. */
  settings?: PostmasterOptions["settings"];
  throughPgCtl?: PostmasterOptions["throughPgCtl"];
}

const folderIn = (dataDir: string): string => join(dataDir, "postgres");
const passwordFileIn = (dataDir: string): string => join(dataDir, "postgres-password");

export function hasEmbeddedDatabase(dataDir: string): boolean {
  return existsSync(join(folderIn(dataDir), "PG_VERSION"));
}

/** The address of the PostgreSQL that another process runs in this data folder, once it is ready. */
export function runningEmbeddedUrl(dataDir: string): string | null {
  const file = readPidFile(folderIn(dataDir));
  return file?.isReady ? urlOf(readPassword(dataDir), file.port) : null;
}

/** Starts PostgreSQL on loopback, creating its folder the first time, and starts it again whenever it dies. */
export async function startEmbeddedPostgres(options: EmbeddedOptions): Promise<EmbeddedPostgres> {
  const { dataDir, log, durable = true, throughPgCtl } = options;
  const programs = findPrograms();
  const folder = folderIn(dataDir);
  if (!hasEmbeddedDatabase(dataDir)) await initialise(programs, { dataDir, log, durable });
  refuseOtherVersion(programs, folder);
  const password = readPassword(dataDir);
  programs.handOver(folder);
  // A folder that was copied or unpacked often has wider rights than PostgreSQL accepts.
  chmodSync(folder, 0o700);

  const settings = { ...SERVER_SETTINGS, ...(durable ? {} : THROWAWAY_SETTINGS), ...options.settings };
  const startOn = (port: number): Promise<Postmaster> =>
    startPostmaster({ programs, folder, port, settings, log, throughPgCtl });
  const { port, postmaster } = await startOnFreePort(startOn);
  const server = { url: urlOf(password, port), ...keepRunning(postmaster, () => startOn(port), log) };
  try {
    await createDatabase(server.url);
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server;
}

function urlOf(password: string, port: number): string {
  return `postgres://${NAME}:${encodeURIComponent(password)}@127.0.0.1:${port}/${NAME}?sslmode=disable`;
}

function readPassword(dataDir: string): string {
  const password = readFileIfPresent(passwordFileIn(dataDir))?.trim();
  if (password) return password;
  throw new Refusal(
    "unavailable",
    `${passwordFileIn(dataDir)} is missing. Put it back, or restore a backup elsewhere.`,
  );
}

function refuseOtherVersion({ majorVersion }: Programs, folder: string): void {
  const found = Number(readFileIfPresent(join(folder, "PG_VERSION")));
  if (found === majorVersion) return;
  const advice =
    found > majorVersion
      ? "It is from a newer release of Matchwright. Upgrade Matchwright"
      : "Make a backup with the release that made it, and restore that into a new data folder";
  throw new Refusal(
    "conflict",
    `${folder} needs PostgreSQL ${found}, not ${majorVersion}. ${advice}; nothing was changed.`,
  );
}

/** Works in a draft folder, so that a first start that is cut short leaves nothing half made. */
async function initialise(programs: Programs, { dataDir, log, durable }: EmbeddedOptions): Promise<void> {
  const draft = mkdtempSync(join(dataDir, "postgres-draft-"));
  const password = newSecret();
  try {
    mkdirSync(join(draft, "data"));
    writePrivateFile(join(draft, "password"), password);
    programs.handOver(draft);
    const child = programs.spawn("initdb", draft, (path) => [
      ...[`--pgdata=${join(path, "data")}`, `--pwfile=${join(path, "password")}`, `--username=${NAME}`],
      // The built-in locale sorts and folds case alike on every system, so that a data folder can be moved.
      ...["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--locale-provider=builtin"],
      ...["--builtin-locale=C.UTF-8", ...(durable ? [] : ["--no-sync"])],
    ]);
    const complaint = await followProgram(child, log);
    if (child.exitCode !== 0) {
      throw new Refusal("unavailable", `Cannot create a database in DATA_DIR (${dataDir}): ${complaint}`);
    }
    writePrivateFile(passwordFileIn(dataDir), password);
    renameSync(join(draft, "data"), folderIn(dataDir));
  } finally {
    rmSync(draft, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Tries again if the port was taken meanwhile, or if processes of a killed server are still ending. */
async function startOnFreePort(
  startOn: (port: number) => Promise<Postmaster>,
): Promise<{ port: number; postmaster: Postmaster }> {
  for (let tries = 1; ; tries++) {
    const port = await freePort();
    try {
      return { port, postmaster: await startOn(port) };
    } catch (error) {
      if (tries === START_TRIES) throw error;
      await delay(RETRY_MS);
    }
  }
}

function keepRunning(first: Postmaster, start: () => Promise<Postmaster>, log: Log): Omit<EmbeddedPostgres, "url"> {
  let current = first;
  let isStopping = false;
  let restarting = Promise.resolve();

  const restart = async (): Promise<void> => {
    while (!isStopping) {
      try {
        return watch(await start());
      } catch (error) {
        log.error({ reason: errorLine(error) }, "The embedded PostgreSQL did not restart; trying again");
        await delay(RETRY_MS);
      }
    }
  };
  const watch = (postmaster: Postmaster): void => {
    current = postmaster;
    void postmaster.ended.then(() => {
      if (isStopping) return;
      log.warn("The embedded PostgreSQL stopped; starting it again");
      restarting = restart();
    });
  };
  watch(first);

  const stop = async (): Promise<void> => {
    isStopping = true;
    await restarting;
    await current.stop();
  };
  return { pid: () => current.pid, stop };
}

function createDatabase(url: string): Promise<void> {
  return withConnection(siblingDatabaseUrl(url, "postgres"), async (client) => {
    const { rowCount } = await client.query("SELECT 1 FROM pg_database WHERE datname = $1", [NAME]);
    if (rowCount === 0) await client.query(`CREATE DATABASE ${NAME}`);
  });
}
