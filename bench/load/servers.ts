import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "@/server/platform/package-root";
import { type StartedCommand, startMatchwright } from "@/tests/support/command";
import { API_KEY } from "./backend";

export interface Memory {
  rss: number;
  heapUsed: number;
}

export interface MeasuredServer {
  url: string;
  /** After collecting garbage. */
  memory(): Promise<Memory>;
  stop(): Promise<unknown>;
}

const here = (file: string): string => join(packageRoot, "bench", "load", file);

function node(script: string, flags: string[] = []): string[] {
  return [process.execPath, "--expose-gc", "--import", pathToFileURL(here("memory-probe.mjs")).href, ...flags, script];
}

function measured(command: StartedCommand): MeasuredServer {
  let samples = 0;
  return {
    url: command.url,
    async memory() {
      command.process.kill("SIGUSR2");
      const [, usage] = await command.waitFor(new RegExp(`memory ${++samples} (.+)\\n`));
      return JSON.parse(usage as string) as Memory;
    },
    stop: () => command.stop(),
  };
}

export async function startBare(): Promise<MeasuredServer> {
  return measured(await startMatchwright({ program: node(here("bare-server.mjs")) }));
}

/** Hands `work` a way to start the product, as often as it likes, on one embedded database with fsync on. */
export async function withProduct<T>(
  profileDir: string | undefined,
  work: (start: () => Promise<MeasuredServer>) => Promise<T>,
): Promise<T> {
  const dataDir = await mkdtemp(join(tmpdir(), "matchwright-load-"));
  const program = node(
    join(packageRoot, "bin", "matchwright.js"),
    profileDir ? ["--cpu-prof", `--cpu-prof-dir=${profileDir}`] : [],
  );
  const env = { DATA_DIR: dataDir, MATCHWRIGHT_API_KEY: API_KEY, RATE_LIMITS: "off", LOG_LEVEL: "warn" };
  const started: StartedCommand[] = [];
  try {
    return await work(async () =>
      measured(started[started.push(await startMatchwright({ program, env })) - 1] as StartedCommand),
    );
  } finally {
    for (const command of started) {
      const { stdout } = await command.stop();
      for (const line of stdout.split("\n")) if (line.startsWith("{")) console.error(line);
    }
    await rm(dataDir, { recursive: true, force: true });
  }
}
