import { spawn, type ChildProcess } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { Refusal } from "@/server/core/refusal";
import { errorLine } from "../errors";
import type { Log } from "../log";
import { readFileIfPresent } from "../private-file";
import { commandLine, processIdentity, signalIfRunning } from "../processes";
import type { Programs } from "./programs";

const POLL_MS = 25;
/** After this long, a stopping PostgreSQL is told to skip its checkpoint. It then recovers from its log. */
const STOP_PATIENCE_MS = 20_000;
const isWindows = process.platform === "win32";

/** One run of PostgreSQL's main process. */
export interface Postmaster {
  pid: number;
  /** Resolves, with the last complaint, when the process has ended for any reason. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

export interface PostmasterOptions {
  programs: Programs;
  folder: string;
  port: number;
  /** Values hold no spaces or quotes. */
  settings: Record<string, string | number>;
  log: Log;
  /** The default on Windows, where PostgreSQL refuses an administrator's rights and pg_ctl takes them away. */
  throughPgCtl?: boolean;
}

export function readPidFile(folder: string): { pid: number; port: number; isReady: boolean } | null {
  const lines = readFileIfPresent(join(folder, "postmaster.pid"))?.split("\n");
  return lines ? { pid: Number(lines[0]), port: Number(lines[3]), isReady: lines[7]?.trim() === "ready" } : null;
}

/** Resolves with a program's last complaint when it ends, and logs what it says until then. */
export function followProgram(child: ChildProcess, log: Log): Promise<string> {
  let complaint = "it gave no reason";
  const hear = (line: string): void => {
    if (/FATAL|PANIC|error|could not/.test(line)) complaint = line.trim();
    log[/PANIC|terminated by signal|No space left/.test(line) ? "error" : "debug"]({ source: "postgres" }, line);
  };
  for (const input of [child.stdout, child.stderr]) if (input) createInterface({ input }).on("line", hear);
  return new Promise((resolve) => {
    child.once("error", (error) => resolve(errorLine(error)));
    child.once("close", () => resolve(complaint));
  });
}

/** Resolves once PostgreSQL accepts connections, which after a crash includes its recovery. */
export async function startPostmaster(options: PostmasterOptions): Promise<Postmaster> {
  const { programs, folder, port, log, throughPgCtl = isWindows } = options;
  await clearEarlierRun(programs, folder);
  const settings = Object.entries({ ...options.settings, port, cluster_name: folderMark(folder) });
  const flags = settings.flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  const child = throughPgCtl
    ? programs.spawn("pg_ctl", folder, (path) => ["start", "--no-wait", "-D", path, "-o", flags.join(" ")])
    : programs.spawn("postgres", folder, (path) => ["-D", path, ...flags]);
  // pg_ctl exits at once, but PostgreSQL inherits its output, so either way the streams close when PostgreSQL ends.
  let hasEnded = false;
  const ended = followProgram(child, log).finally(() => (hasEnded = true));
  if (child.pid !== undefined && !throughPgCtl) stopWhenWeDie(child);

  let file = readPidFile(folder);
  while (!(file?.isReady && (throughPgCtl || file.pid === child.pid))) {
    const complaint = await Promise.race([ended, delay(POLL_MS, null)]);
    if (complaint !== null) throw new Refusal("unavailable", `The embedded PostgreSQL did not start: ${complaint}`);
    file = readPidFile(folder);
  }
  const { pid } = file;
  const stop = async (): Promise<void> => {
    const isRunning = throughPgCtl ? !hasEnded : child.exitCode === null && child.signalCode === null;
    if (isRunning) await stopProcess(programs, folder, pid);
    await ended;
  };
  return { pid, ended, stop };
}

/** A shell waits on a pipe from us. However we end, even by SIGKILL, the pipe closes and it stops PostgreSQL. */
function stopWhenWeDie(child: ChildProcess): void {
  const watcher = spawn("/bin/sh", ["-c", 'read _; kill -INT "$1"', "matchwright-watch", String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  // Without the shell, the next start still clears the orphan.
  watcher.on("error", () => {});
  child.once("exit", () => watcher.kill("SIGKILL"));
}

/** Shows in the command line which folder a process serves. A copy of the folder has another mark. */
function folderMark(folder: string): string {
  const { dev, ino } = statSync(folder, { bigint: true });
  return `matchwright-${dev}-${ino}-db`;
}

/** The caller holds the data folder, so a PostgreSQL that still runs in it is an orphan. */
async function clearEarlierRun(programs: Programs, folder: string): Promise<void> {
  const file = readPidFile(folder);
  if (!file) return;
  if (file.pid > 0 && processIdentity(file.pid) !== null) {
    const isOrphan = isWindows || commandLine(file.pid).includes(folderMark(folder));
    if (isOrphan) await stopProcess(programs, folder, file.pid);
  }
  // PostgreSQL would take a zombie, or a stranger that now has the same id, for a running server.
  rmSync(join(folder, "postmaster.pid"), { force: true });
}

async function stopProcess(programs: Programs, folder: string, pid: number): Promise<void> {
  if (isWindows) {
    const child = programs.spawn("pg_ctl", folder, (path) => ["stop", "-D", path, "-m", "fast"]);
    return new Promise((resolve) => child.once("exit", () => resolve()));
  }
  const identity = processIdentity(pid);
  const patienceEnds = performance.now() + STOP_PATIENCE_MS;
  signalIfRunning(pid, "SIGINT");
  signalIfRunning(pid, "SIGCONT");
  while (identity !== null && processIdentity(pid) === identity) {
    if (performance.now() > patienceEnds) signalIfRunning(pid, "SIGQUIT");
    await delay(POLL_MS);
  }
}
