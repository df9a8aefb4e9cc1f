import { setTimeout as delay } from "node:timers/promises";
import { startServer, type RunningServer } from "@/server/main";
import { isRestoreWaiting } from "@/server/platform/backup/restore";
import { prepareDataFolder } from "@/server/platform/data-folder";
import { openDatabase, type Database } from "@/server/platform/database";
import { fitCollectorToCores } from "@/server/platform/garbage-collector";
import { createLog, type Log } from "@/server/platform/log";
import { openPages, type Pages } from "@/server/platform/pages";
import type { Settings } from "@/server/platform/settings";
import { watchForStop } from "@/server/platform/stop-signal";
import { openStorage, type Storage } from "@/server/platform/storage";

const RESTORE_CHECK_MS = 1000;

interface Parts {
  settings: Settings;
  log: Log;
  storage: Storage;
  pages: Pages;
  demo: boolean;
  stop: AbortSignal;
}

/** Resolves when the server has been asked to stop, and everything it started has stopped. */
export async function serve(settings: Settings, { demo, dev }: { demo: boolean; dev: boolean }): Promise<void> {
  fitCollectorToCores();
  const log = createLog(settings);
  const stop = watchForStop(log);
  const storage = await openStorage({ settings, log, create: true, share: false });
  let pages: Pages | undefined;
  try {
    await storage.migrate();
    prepareDataFolder(settings.dataDir);
    pages = await openPages({ dev });
    for (let port = settings.port; !stop.aborted;) {
      port = await serveUntilInterrupted({ settings: { ...settings, port }, log, storage, pages, demo, stop });
      // Migrating waits for the restore to end.
      if (!stop.aborted) await storage.migrate();
    }
  } finally {
    await pages?.close();
    await storage.close();
  }
}

/** Returns the port, so that a server that was given any free one comes back on the same. */
async function serveUntilInterrupted({ settings, log, storage, pages, demo, stop }: Parts): Promise<number> {
  const database = openDatabase(storage.url, log);
  try {
    const server = await startServer({ settings, log, database, pages, demo });
    printAddresses(server);
    await untilStopOrRestore(database, stop);
    log.info(stop.aborted ? "Stopping" : "Pausing for a restore");
    await server.close();
    return settings.port || Number(new URL(server.services.localUrl).port);
  } finally {
    await database.close();
  }
}

async function untilStopOrRestore(database: Database, stop: AbortSignal): Promise<void> {
  // A question to a frozen database must not hold up a stop.
  const stopped = new Promise<void>((resolve) => stop.addEventListener("abort", () => resolve()));
  const restoreBegun = async (): Promise<void> => {
    do await delay(RESTORE_CHECK_MS);
    while (!stop.aborted && !(await isRestoreWaiting(database.pool).catch(() => false)));
  };
  if (!stop.aborted) await Promise.race([stopped, restoreBegun()]);
}

function printAddresses({ url, setupLink, services }: RunningServer): void {
  const lines = ["Matchwright is running.", `  Lobby:      ${url}`, `  Dashboard:  ${new URL("/admin", url).href}`];
  if (services.localUrl !== url) lines.push(`  Listening:  ${services.localUrl}`);
  if (setupLink) lines.push("", "Create the first admin with this link, which works once:", `  ${setupLink}`);
  console.log(`\n${lines.join("\n")}\n`);
}
