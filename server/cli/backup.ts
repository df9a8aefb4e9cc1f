import { Command } from "commander";
import { backUp } from "@/server/platform/backup/dump";
import { createLog } from "@/server/platform/log";
import { loadSettings } from "@/server/platform/settings";
import { withStorage } from "@/server/platform/storage";

export function backupCommand(): Command {
  return new Command("backup")
    .summary("save all data to a file")
    .description(
      "Save all data to a file, as it is at one moment. The server may be running. " +
        "Reads DATA_DIR or DATABASE_URL. The file holds the server's secrets, so keep it private.",
    )
    .argument("<file>", "the file to write; an existing one is replaced")
    .action(async (file: string) => {
      const settings = loadSettings(process.env);
      const log = createLog(settings, process.stderr);
      const rows = await withStorage({ settings, log, create: false }, ({ url }) => backUp(url, file));
      console.log(`Saved ${rows} rows to ${file}.`);
    });
}
