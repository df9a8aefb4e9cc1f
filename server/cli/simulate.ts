import { Command, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import type { QueueConfig } from "@/server/core/queue-config";
import { Refusal } from "@/server/core/refusal";
import { generatePopulation, POPULATION_DEFAULTS } from "@/server/core/simulation/population";
import { simulate, type Simulation } from "@/server/core/simulation/simulate";
import type { Arrival } from "@/server/core/simulation/types";
import { addFileFlags, loadArrivals, loadQueue, type FileFlags } from "./file-inputs";
import { numberFrom } from "./number-flag";
import { print } from "./output";
import { progressLine } from "./simulate-progress";
import { simulationJson, simulationText } from "./simulate-report";

interface SimulateFlags extends FileFlags {
  queue: string;
  players?: string;
  compare?: string;
  json?: boolean;
  generate?: number;
  perSecond: number;
  seed: number;
  regions: readonly string[];
  partyShare: number;
}

const DEFAULT_PER_SECOND = 5;

function parseRegions(text: string): string[] {
  const regions = [...new Set(text.split(",").map((region) => region.trim()))];
  if (regions.length <= LIMITS.regions && regions.every((region) => keySchema.safeParse(region).success))
    return regions;
  throw new InvalidArgumentError(`It must be at most ${LIMITS.regions} region ids with commas between, such as eu,na.`);
}

function populationOptions(): Option[] {
  const options = [
    new Option("--generate <count>", "make up this many players instead of reading a file").argParser(
      numberFrom(1, LIMITS.simulatedPlayers, "whole number"),
    ),
    new Option("--per-second <rate>", "generated players who arrive each second")
      .argParser(numberFrom(0.001, 100_000, "number"))
      .default(DEFAULT_PER_SECOND),
    new Option("--seed <number>", "the same seed generates the same players")
      .argParser(numberFrom(0, 2 ** 32 - 1, "whole number"))
      .default(POPULATION_DEFAULTS.seed),
    new Option("--regions <ids>", "regions of the generated players, from most to least populous")
      .argParser(parseRegions)
      .default(POPULATION_DEFAULTS.regions, POPULATION_DEFAULTS.regions.join(",")),
    new Option("--party-share <share>", "the share of generated tickets that are parties")
      .argParser(numberFrom(0, 1, "number"))
      .default(POPULATION_DEFAULTS.partyShare),
  ];
  return options.map((option) => option.conflicts("players"));
}

/** The same arrivals for each configuration. */
async function arrivalsFor(configs: readonly QueueConfig[], flags: SimulateFlags): Promise<Arrival[][]> {
  if (flags.players !== undefined) return loadArrivals(flags.players, configs, { ...flags, allowReturns: true });
  if (flags.generate === undefined) {
    throw new Refusal("invalid", "Name a file of arrivals with --players FILE, or make some up with --generate COUNT.");
  }
  const population = generatePopulation(configs[0]!, { ...flags, players: flags.generate, alsoFor: configs[1] });
  return configs.map(() => population);
}

function runWithProgress(path: string, config: QueueConfig, arrivals: readonly Arrival[]): Simulation {
  const progress = progressLine(`Simulating ${path}`, process.stderr);
  const simulation = simulate(config, arrivals, { onProgress: progress.show });
  progress.end();
  return simulation;
}

async function run(flags: SimulateFlags): Promise<void> {
  const paths = flags.compare === undefined ? [flags.queue] : [flags.queue, flags.compare];
  const configs: QueueConfig[] = [];
  for (const path of paths) configs.push(await loadQueue(path, flags));
  const arrivals = await arrivalsFor(configs, flags);
  const runs = paths.map((path, index) => ({ path, ...runWithProgress(path, configs[index]!, arrivals[index]!) }));
  await print(flags.json ? JSON.stringify(simulationJson(runs[0]!, runs[1])) : simulationText(runs));
}

export function simulateCommand(): Command {
  const command = new Command("simulate")
    .description("Replay arrivals through a queue's rules on a virtual clock")
    .requiredOption("--queue <file>", "the queue's configuration, as JSON")
    .option("--players <file>", 'arrivals, timed by the column "at"; - reads standard input')
    .option("--compare <file>", "a second configuration, to run on the same arrivals")
    .option("--json", "print the result as JSON");
  for (const option of populationOptions()) command.addOption(option);
  return addFileFlags(command).action(run);
}
