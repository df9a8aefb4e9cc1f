import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { errorCode } from "./errors";

export function readFileIfPresent(path: string): string | null {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ESRCH"].includes(errorCode(error) ?? "")) return null;
    throw error;
  }
}

/** For files of our own that can be written again: null if the file is missing or is not JSON. */
export function readJsonIfSound<T>(path: string): Partial<T> | null {
  const text = readFileIfPresent(path);
  try {
    return JSON.parse(text ?? "null") as Partial<T> | null;
  } catch {
    return null;
  }
}

/** Writes a file that only its owner can read. A crash leaves the old content or the new, never a part. */
export function writePrivateFile(path: string, content: string): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${randomUUID()}`;
  writeFileSync(draft, content, { mode: 0o600, flush: true });
  renameSync(draft, path);
}
