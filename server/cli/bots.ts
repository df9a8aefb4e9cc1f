import { Command, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "@/client/limits";
import { type Tally, runRemotely, type RemoteRunOptions } from "@/server/features/bots/remote-run";
import { createLog } from "@/server/platform/log";
import { loadSettings } from "@/server/platform/settings";
import { watchForStop } from "@/server/platform/stop-signal";
import { numberFrom } from "./number-flag";
import { countOf, print } from "./output";

type BotFlags = Omit<RemoteRunOptions, "signal" | "onTally" | "onWarning"> & { seconds?: number };

const DAY_SECONDS = 24 * 3600;
const LOG_EVERY_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";

function parseUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url && /^https?:$/.test(url.protocol)) return url.origin;
  throw new InvalidArgumentError("It must be the server's address, such as http://127.0.0.1:3000.");
}

function statusLine({ connected, queued, ready_check, in_match, finished }: Tally, count: number): string {
  const now = `${queued} queued, ${ready_check} in a ready check, ${in_match} playing`;
  return `${connected}/${count} connected: ${now}; ${countOf(finished, "match", "matches")} finished`;
}

async function run({ seconds, ...flags }: BotFlags): Promise<void> {
  const { stdout, stderr } = process;
  const stop = new AbortController();
  watchForStop(createLog(loadSettings({}), stderr)).addEventListener("abort", () => stop.abort());
  if (seconds !== undefined) setTimeout(() => stop.abort(), seconds * 1000).unref();

  // A terminal gets one line that keeps changing, and a log gets a line now and then.
  const clear = stdout.isTTY ? CLEAR_LINE : "";
  let nextLogMs = 0;
  const onTally = (tally: Tally): void => {
    if (stdout.isTTY) return void stdout.write(clear + statusLine(tally, flags.count).slice(0, stdout.columns - 1));
    if (performance.now() < nextLogMs) return;
    nextLogMs = performance.now() + LOG_EVERY_MS;
    stdout.write(`${statusLine(tally, flags.count)}\n`);
  };
  const onWarning = (message: string): void => {
    stdout.write(clear);
    stderr.write(`warning: ${message}\n`);
  };
  const { finished } = await runRemotely({ ...flags, signal: stop.signal, onTally, onWarning }).finally(() =>
    stdout.write(clear),
  );
  await print(`${countOf(flags.count, "bot")} finished ${countOf(finished, "match", "matches")} in "${flags.queue}".`);
}

export function botsCommand(): Command {
  const key = "an API key with the scopes view, game and profiles; without one, the bots are guests";
  return new Command("bots")
    .summary("run simulated players against a server")
    .description("Run simulated players over real sockets. They queue, accept, play and report until Ctrl-C.")
    .requiredOption("--url <url>", "the server's address", parseUrl)
    .requiredOption("--queue <id>", "the queue that they play in")
    .requiredOption("--count <number>", "how many bots", numberFrom(1, LIMITS.bots, "whole number"))
    .addOption(new Option("--key <key>", key).env("MATCHWRIGHT_API_KEY"))
    .option("--seconds <number>", "stop after this long", numberFrom(0.1, 7 * DAY_SECONDS, "number"))
    .option("--seed <number>", "the same seed makes the same bots", numberFrom(0, 2 ** 32 - 1, "whole number"), 1)
    .option("--accept-rate <share>", "the share of ready checks that they accept", numberFrom(0, 1, "number"), 1)
    .option("--match-seconds <number>", "the mean length of a match", numberFrom(0, DAY_SECONDS, "number"), 3)
    .action(run);
}
