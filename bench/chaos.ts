import { Command, Option } from "commander";
import { FAULTS } from "./chaos/faults";
import { type ChaosOptions, runChaos } from "./chaos/run";

const VIOLATIONS_SHOWN = 30;
const TAKEOVER_TARGET_SECONDS = 5;
const SILENCE_TARGET_SECONDS = 15;

const options = new Command("chaos")
  .description("Drives bots through two nodes on loopback while breaking things, then checks that nothing was lost.")
  .option("--faults <count>", "how many faults", Number, 100)
  .option("--bots <count>", "how many players", Number, 60)
  .option("--seed <number>", "decides the faults and their order", Number, 1)
  .addOption(new Option("--only <kinds...>", "the kinds of fault").choices(Object.keys(FAULTS)))
  .option("--plant", "let PostgreSQL acknowledge before it writes, to show that the check then fails")
  .parse()
  .opts<ChaosOptions>();

const { ledger, violations, takeoverSeconds, silenceSeconds, pardons, skipped } = await runChaos({
  ...options,
  onFault: (name, number) => console.error(`${number}/${options.faults} ${name}`),
});

const { tickets, answers, reports, results, messages } = ledger;
const slowest = Math.max(0, ...takeoverSeconds);
console.log(
  `Acknowledged: ${tickets.length} tickets, ${answers.length} answers ` +
    `(${answers.filter(({ answer }) => answer === "decline").length} declines), ` +
    `${reports.length + results.length} reports, ${messages.length} messages.`,
);
console.log(`The queue changed node ${takeoverSeconds.length} times, at worst after ${slowest.toFixed(1)} s.`);
const longestSilence = Math.max(0, ...silenceSeconds);
console.log(
  `A node's database went silent ${silenceSeconds.length} times, at worst for ${longestSilence.toFixed(1)} s.`,
);
for (const kind of skipped) console.log(`Skipped "${kind}": it needs the right to mount a tmpfs.`);
console.log(`Cooldowns that were pardoned once their outage was noticed: ${pardons}.`);
for (const violation of violations.slice(0, VIOLATIONS_SHOWN)) console.log(violation.slice(0, 1500));
console.log(`${options.faults} faults, ${violations.length} violations (seed ${options.seed}).`);
if (violations.length > 0 || slowest > TAKEOVER_TARGET_SECONDS || longestSilence > SILENCE_TARGET_SECONDS)
  process.exitCode = 1;
