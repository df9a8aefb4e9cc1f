import { spawn, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { packageRoot } from "@/server/platform/package-root";

/** The developer's own settings must not lead a test to their data. */
const SETTINGS =
  /^(PORT|HOST|PUBLIC_URL|DATA_DIR|DATABASE_URL|REDIS_URL|MATCHWRIGHT_API_KEY|LOG_LEVEL|TRUST_PROXY|RATE_LIMITS|GUEST_PLAY|ALLOWED_ORIGINS|npm_lifecycle_.*)$/;
const POLL_MS = 25;

export interface CommandOptions {
  env?: Record<string, string>;
  cwd?: string;
  /** What stands for `matchwright`. By default, this checkout's build. */
  program?: string[];
  /** Gives the command a process group of its own, as a terminal does. */
  detached?: boolean;
}

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface RunningCommand {
  process: ChildProcess;
  /** Both streams, so far. */
  output(): string;
  ended: Promise<Outcome>;
  /** Rejects if the command ends first. */
  waitFor(pattern: RegExp): Promise<RegExpExecArray>;
  stop(signal?: NodeJS.Signals): Promise<Outcome>;
}

export interface StartedCommand extends RunningCommand {
  url: string;
  setupLink: string | null;
}

/** Runs the built `matchwright` in a process of its own. `npm run build` brings the build up to date. */
export function spawnMatchwright(args: string[], options: CommandOptions = {}): RunningCommand {
  const flags = process.env.MATCHWRIGHT_TEST_NODE_FLAGS?.split(" ") ?? [];
  const [file, ...before] = options.program ?? [process.execPath, ...flags, join(packageRoot, "bin", "matchwright.js")];
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTINGS.test(name)));
  const env = { ...inherited, ...options.env } as NodeJS.ProcessEnv;
  const child = spawn(file!, [...before, ...args], { cwd: options.cwd, detached: options.detached, env });

  const text = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (chunk: string) => (text.stdout += chunk));
  child.stderr.setEncoding("utf8").on("data", (chunk: string) => (text.stderr += chunk));
  const output = (): string => text.stdout + text.stderr;
  const ended = new Promise<Outcome>((resolve, reject) => {
    child.once("error", reject).once("close", (code) => resolve({ code, ...text }));
  });

  async function waitFor(pattern: RegExp): Promise<RegExpExecArray> {
    for (;;) {
      const outcome = await Promise.race([ended, delay(POLL_MS, null)]);
      const found = pattern.exec(output());
      if (found) return found;
      if (outcome) throw new Error(`matchwright ${args.join(" ")} ended without printing ${pattern}:\n${output()}`);
    }
  }
  function stop(signal: NodeJS.Signals = "SIGTERM"): Promise<Outcome> {
    child.kill(signal);
    return ended;
  }
  return { process: child, output, ended, waitFor, stop };
}

/** Runs `matchwright start`, on a free port unless `env` names one, until it has printed its addresses. */
export async function startMatchwright(options: CommandOptions & { args?: string[] }): Promise<StartedCommand> {
  const command = spawnMatchwright(["start", ...(options.args ?? [])], {
    ...options,
    env: { PORT: "0", ...options.env },
  });
  const [, url] = await command.waitFor(/Lobby: +(\S+)\n/);
  const localUrl = /Listening: +(\S+)/.exec(command.output())?.[1];
  const setupLink = /works once:\s+(\S+)/.exec(command.output())?.[1] ?? null;
  return { ...command, url: localUrl ?? url!, setupLink };
}
