import { join } from "node:path";
import { Command } from "commander";
import { openBackup, restore } from "@/server/platform/backup/restore";
import { prepareDataFolder } from "@/server/platform/data-folder";
import { createLog } from "@/server/platform/log";
import { loadSettings } from "@/server/platform/settings";
import { withStorage } from "@/server/platform/storage";

export function restoreCommand(): Command {
  return new Command("restore")
    .summary("replace all data with a backup")
    .description(
      "Replace all data with a backup. A running server pauses, then goes on with the restored data. " +
        "Reads DATA_DIR or DATABASE_URL. What is replaced is first saved into the data folder.",
    )
    .argument("<file>", "a file that `matchwright backup` wrote")
    .action(restoreFile);
}

async function restoreFile(file: string): Promise<void> {
  const settings = loadSettings(process.env);
  const log = createLog(settings, process.stderr);
  const backup = await openBackup(file);
  const savePath = join(settings.dataDir, `before-restore-${new Date().toISOString().replace(/[-:.]/g, "")}.backup`);
  const { rows, skippedTables, hasSaved } = await withStorage({ settings, log, create: true }, async (storage) => {
    prepareDataFolder(settings.dataDir);
    const restored = await restore(storage.url, backup, savePath);
    await storage.migrate();
    return restored;
  });
  console.log(`Restored ${rows} rows, as they were at ${backup.header.createdAt}.`);
  if (skippedTables.length > 0) console.log(`Left out another program's tables: ${skippedTables.join(", ")}.`);
  if (hasSaved) console.log(`What they replaced is saved in ${savePath}.`);
}
