import { createReadStream } from "node:fs";
import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import { checkSize, unreadable } from "./fault";
import { openPlayerFile, readPlayers } from "./read-players";
import type { PlayerFile, ReadOptions } from "./types";

const CAUSES = new Map([
  ["ENOENT", "There is no such file."],
  ["ENOTDIR", "There is no such file."],
  ["EISDIR", "This is a folder, not a file."],
  ["EACCES", "You have no permission to read this file."],
]);

/** Reads a file, or standard input for `-`. It streams, so that the limit also holds for a pipe. */
export async function readBytes(path: string, maxBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const source =
      path === "-" || path === "/dev/stdin" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
    for await (const chunk of source as AsyncIterable<Buffer>) {
      checkSize((size += chunk.length), maxBytes);
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw unreadable(CAUSES.get(code) ?? message);
  }
  return Buffer.concat(chunks);
}

/** Puts the file's name before any refusal, since a command reads several files. */
export async function namingFile<T>(path: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.code, `${path}: ${error.message}`, error.details) : error;
  }
}

export function readPlayerFile(path: string, options: ReadOptions = {}): Promise<PlayerFile> {
  const maxBytes = options.maxBytes ?? LIMITS.playerFileBytes;
  return namingFile(path, async () =>
    readPlayers(await openPlayerFile(await readBytes(path, maxBytes), maxBytes), options),
  );
}
