import { InvalidArgumentError, Option, type Command } from "commander";
import { LIMITS } from "@/client/limits";
import type { QueueConfig } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import type { Arrival } from "@/server/core/simulation/types";
import { toArrivals } from "@/server/features/players/files/arrivals";
import { readQueueFile } from "@/server/features/players/files/queue-file";
import { namingFile, readBytes } from "@/server/features/players/files/read-file";
import { openPlayerFile, readPlayers, refuseRowErrors } from "@/server/features/players/files/read-players";
import type { ReadOptions, Spelling } from "@/server/features/players/files/types";

export interface FileFlags extends Omit<Spelling, "columns"> {
  column?: Spelling["columns"];
  ratingsOf?: string;
}

/** The reader asks to "set the decimal mark" in any interface. On the command line that is a flag. */
const FLAG_FOR_FIX: [fix: string, flag: string][] = [
  ["set the encoding", "set --encoding"],
  ["set the decimal mark", "set --decimal-mark"],
  ["set the date order", "set --date-order"],
  ["set the sheet", "set --sheet"],
  ["choose its use", "choose its use with --column HEADER=USE"],
];

function withFlags(message: string): string {
  return FLAG_FOR_FIX.reduce((text, [fix, flag]) => text.replaceAll(fix, flag), message);
}

async function namingFlags<T>(reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.code, withFlags(error.message), error.details) : error;
  }
}

function printWarnings(path: string, warnings: Iterable<string>): void {
  for (const warning of warnings) process.stderr.write(`warning: ${path}: ${withFlags(warning)}\n`);
}

function addColumn(choice: string, earlier: Spelling["columns"]): Spelling["columns"] {
  const sign = choice.lastIndexOf("=");
  if (sign < 1) throw new InvalidArgumentError("Write it as HEADER=USE, such as mmr=rating.");
  return { ...earlier, [choice.slice(0, sign).trim()]: choice.slice(sign + 1).trim() };
}

export function addFileFlags(command: Command): Command {
  return command
    .option("--ratings-of <queue>", "take ratings from the column rating.<queue>, as in an export of players")
    .option("--column <header=use>", "take a column for something else, such as mmr=rating; repeatable", addColumn)
    .option("--sheet <name>", "the sheet of an .xlsx file; by default the first with an id column")
    .option("--encoding <name>", "the encoding of a file that is not UTF-8 or UTF-16, such as windows-1251")
    .addOption(new Option("--decimal-mark <mark>", "settles numbers such as 1,234").choices(["point", "comma"]))
    .addOption(new Option("--date-order <order>", "settles dates such as 01/02/2025").choices(["dmy", "mdy"]));
}

export async function loadQueue(path: string, { encoding }: FileFlags): Promise<QueueConfig> {
  const { config, warnings } = await namingFlags(readQueueFile(path, encoding));
  printWarnings(path, warnings);
  return config;
}

/** Reads a player file once for each configuration, because each declares its own attributes. */
export async function loadArrivals(
  path: string,
  configs: readonly QueueConfig[],
  { column: columns, ...options }: FileFlags & ReadOptions,
): Promise<Arrival[][]> {
  const printed = new Set<string>();
  function printNew(warnings: readonly string[]): void {
    printWarnings(
      path,
      warnings.filter((warning) => !printed.has(warning) && printed.add(warning)),
    );
  }
  async function read(): Promise<Arrival[][]> {
    const opened = await openPlayerFile(await readBytes(path, LIMITS.playerFileBytes));
    return configs.map((config) => {
      const file = readPlayers(opened, { ...options, columns, attributes: config.attributes, ignoreNames: true });
      printNew(file.warnings);
      refuseRowErrors(file);
      const { arrivals, warnings } = toArrivals(config, file);
      printNew(warnings);
      return arrivals;
    });
  }
  return namingFlags(namingFile(path, read));
}
