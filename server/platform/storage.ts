import { Refusal } from "@/server/core/refusal";
import { lockDataFolder, noteRelease, prepareDataFolder, refuseNewerDataFolder } from "./data-folder";
import { resolveDatabaseUrl } from "./database-url";
import type { Log } from "./log";
import { migrate } from "./migrate";
import { hasEmbeddedDatabase, runningEmbeddedUrl, startEmbeddedPostgres } from "./postgres/embedded";
import type { Settings } from "./settings";

/** A PostgreSQL that can be connected to: the one that DATABASE_URL names, or the data folder's. */
export interface Storage {
  url: string;
  migrate(): Promise<void>;
  /** Stops PostgreSQL, if it was started for this. */
  close(): Promise<void>;
}

export interface StorageOptions {
  settings: Pick<Settings, "dataDir" | "databaseUrl">;
  log: Log;
  /** Whether to make a database in a data folder that has none. */
  create: boolean;
  /** Whether to use the PostgreSQL of a server that runs in the data folder, rather than refuse. */
  share: boolean;
}

export async function openStorage({ settings, log, create, share }: StorageOptions): Promise<Storage> {
  const { dataDir, databaseUrl } = settings;
  if (databaseUrl) return borrowed(await resolveDatabaseUrl(databaseUrl, log), log);

  if (hasEmbeddedDatabase(dataDir)) refuseNewerDataFolder(dataDir);
  else if (!create) {
    throw new Refusal(
      "not_found",
      `There is no database in ${dataDir}. Set DATA_DIR or DATABASE_URL as the server has it.`,
    );
  }
  prepareDataFolder(dataDir);
  const lock = lockDataFolder(dataDir);
  if (!lock.isOurs) {
    const url = share ? runningEmbeddedUrl(dataDir) : null;
    if (url) return borrowed(url, log);
    const advice = share ? "which is starting or stopping. Try again" : "so stop it or set another DATA_DIR";
    throw new Refusal("conflict", `The data folder ${dataDir} is in use by ${lock.holder}, ${advice}.`);
  }

  try {
    const postgres = await startEmbeddedPostgres({ dataDir, log });
    return {
      url: postgres.url,
      migrate: () => migrateAndLog(postgres.url, log).then(() => noteRelease(dataDir)),
      close: () => postgres.stop().finally(lock.release),
    };
  } catch (error) {
    lock.release();
    throw error;
  }
}

/** For commands that work on the data whether or not a server is running. */
export async function withStorage<T>(
  options: Omit<StorageOptions, "share">,
  work: (storage: Storage) => Promise<T>,
): Promise<T> {
  const storage = await openStorage({ ...options, share: true });
  try {
    return await work(storage);
  } finally {
    await storage.close();
  }
}

function borrowed(url: string, log: Log): Storage {
  return { url, migrate: () => migrateAndLog(url, log), close: async () => {} };
}

async function migrateAndLog(url: string, log: Log): Promise<void> {
  const migrations = await migrate(url);
  if (migrations.length > 0) log.debug({ migrations }, "Migrated the database");
}
