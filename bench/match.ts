// npm run bench:match [-- FILE...] [--queue FILE] [--only quality,speed,teams,roles,scaling,patience]
// Without files it generates its pools. docs/matcher.md explains the figures.
import { parseArgs } from "node:util";
import type { PoolTicket } from "@/server/core/matching/types";
import { matchSize, type QueueConfig } from "@/server/core/queue-config";
import { toArrivals } from "@/server/features/players/files/arrivals";
import { readQueueFile } from "@/server/features/players/files/queue-file";
import { readPlayerFile } from "@/server/features/players/files/read-file";
import { refuseRowErrors } from "@/server/features/players/files/read-players";
import { Report } from "./match/measure";
import { WIDENING_SQUADS, duelsOverTime, teamsOverTime } from "./match/patience";
import { DUELS, SQUADS, generatePool } from "./match/pools";
import { roles } from "./match/roles";
import { duelQuality, duelSpeed, scaling, squads } from "./match/trials";

const QUALITY_SIZES = [60, 125, 250, 500, 1000, 2000];
/** The targets for speed are set for pools of this size. */
const SPEED_SIZE = 100_000;
const TRIALS = ["quality", "speed", "teams", "roles", "scaling", "patience"];

type Trials = Partial<Record<string, (report: Report) => void>>;

function generatedTrials(): Trials {
  return {
    quality: (report) =>
      duelQuality(
        report,
        DUELS,
        QUALITY_SIZES.map((size) => generatePool(size, size)),
      ),
    speed: (report) => duelSpeed(report, DUELS, generatePool(SPEED_SIZE, 1)),
    teams: (report) => squads(report, SQUADS, generatePool(10_000, 1, true)),
    roles,
    scaling: (report) => scaling(report, DUELS, generatePool(SPEED_SIZE, 1)),
    patience(report) {
      duelsOverTime(report, generatePool(10_000, 1));
      teamsOverTime(report, WIDENING_SQUADS, generatePool(10_000, 1, true));
    },
  };
}

/** Without a queue of its own, a file with parties is matched in teams of five, and any other in duels. */
async function fileTrials(path: string, queue: QueueConfig | undefined): Promise<Trials> {
  const file = await readPlayerFile(path, { attributes: (queue ?? DUELS).attributes, ignoreTimes: true });
  refuseRowErrors(file);
  const config = queue ?? (file.players.some((player) => player.party) ? SQUADS : DUELS);
  const tickets: PoolTicket[] = toArrivals(config, file).arrivals;
  console.log(`\n${path}: ${file.players.length.toLocaleString("en")} players`);
  if (matchSize(config).max > 2) {
    const { arrivals } = toArrivals(config, await readPlayerFile(path, { attributes: config.attributes }));
    return {
      teams: (report) => squads(report, config, tickets),
      patience: (report) => teamsOverTime(report, queue ?? WIDENING_SQUADS, arrivals),
    };
  }
  const patience = (report: Report): void => duelsOverTime(report, tickets);

  const sizes = new Set(QUALITY_SIZES.map((size) => Math.min(size, tickets.length)));
  const quality = (report: Report): void =>
    duelQuality(
      report,
      config,
      [...sizes].map((size) => tickets.slice(0, size)),
    );
  if (tickets.length < SPEED_SIZE) {
    console.log(`Speed and scaling are measured from ${SPEED_SIZE.toLocaleString("en")} players.`);
    return { quality, patience };
  }
  return {
    quality,
    patience,
    speed: (report) => duelSpeed(report, config, tickets),
    scaling: (report) => scaling(report, config, tickets),
  };
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { queue: { type: "string" }, only: { type: "string" } },
  });
  const chosen = values.only?.split(",") ?? TRIALS;
  if (chosen.some((name) => !TRIALS.includes(name))) throw new Error(`--only takes any of ${TRIALS.join(",")}.`);
  if (values.queue && positionals.length === 0) throw new Error("--queue needs a player file to go with it.");
  const queue = values.queue ? (await readQueueFile(values.queue)).config : undefined;

  const report = new Report();
  const run = (trials: Trials): void => chosen.forEach((name) => trials[name]?.(report));
  if (positionals.length === 0) run(generatedTrials());
  for (const path of positionals) run(await fileTrials(path, queue));
  console.log(report.missed > 0 ? `\nTargets missed: ${report.missed}.` : "\nEvery target measured is met.");
  process.exitCode = report.missed > 0 ? 1 : 0;
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
