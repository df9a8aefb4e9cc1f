import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { errorCode } from "./errors";
import { readFileIfPresent } from "./private-file";

export const hasProcFolder: boolean = existsSync("/proc/self/stat");

/** What tells a process from a later one with the same id, as far as the system says. Null if it has ended. */
export function processIdentity(pid: number): string | null {
  if (hasProcFolder) {
    const stat = readFileIfPresent(`/proc/${pid}/stat`);
    if (!stat) return null;
    // After the name come the state and, 19 fields on, the start time. A zombie has ended.
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? null : `${pid}@${fields[19]}`;
  }
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== "EPERM") return null;
  }
  return String(pid);
}

/** Empty if the process has ended. Not available on Windows. */
export function commandLine(pid: number): string {
  if (hasProcFolder) return readFileIfPresent(`/proc/${pid}/cmdline`)?.replaceAll("\0", " ") ?? "";
  return spawnSync("ps", ["-ww", "-o", "args=", "-p", String(pid)], { encoding: "utf8" }).stdout ?? "";
}

/** Sends a signal to a process that may have ended already. */
export function signalIfRunning(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (errorCode(error) !== "ESRCH") throw error;
  }
}
