import { randomUUID } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline as pipe } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { z } from "zod";
import { Refusal } from "@/server/core/refusal";
import { errorCode, errorLine } from "../errors";

export const BACKUP_FORMAT = 1;

/** A backup is gzipped JSON Lines: a header, batches of rows with each value as PostgreSQL's text, and an end. */
const entrySchema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("matchwright-backup"),
    format: z.number(),
    version: z.string(),
    createdAt: z.string(),
    migrations: z.array(z.object({ name: z.string(), checksum: z.string() })),
  }),
  z.object({
    type: z.literal("rows"),
    table: z.string(),
    columns: z.array(z.string()),
    rows: z.array(z.array(z.string().nullable())),
  }),
  z.object({ type: z.literal("sequence"), name: z.string(), value: z.string() }),
  z.object({ type: z.literal("end"), rows: z.number() }),
]);

export type BackupEntry = z.infer<typeof entrySchema>;
export type BackupHeader = Extract<BackupEntry, { type: "matchwright-backup" }>;

/** The file appears whole or not at all, and only its owner can read it: it holds the server's secrets. */
export async function writeBackupFile(path: string, entries: AsyncIterable<BackupEntry>): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  async function* lines(): AsyncIterable<string> {
    for await (const entry of entries) yield `${JSON.stringify(entry)}\n`;
  }
  try {
    await pipeline(lines, createGzip(), createWriteStream(draft, { mode: 0o600, flush: true }));
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw new Refusal("unavailable", `Cannot write the backup ${path}: ${errorLine(error).replaceAll(draft, path)}`);
  }
}

export async function* readBackupFile(path: string): AsyncIterable<BackupEntry> {
  try {
    // A failure of either stream surfaces in the loop below.
    const text = pipe(createReadStream(path), createGunzip(), () => {}).setEncoding("utf8");
    let partial = "";
    for await (const chunk of text as AsyncIterable<string>) {
      const lines = chunk.split("\n");
      lines[0] = partial + lines[0];
      partial = lines.pop()!;
      for (const line of lines) yield parseEntry(line);
    }
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const isUnreadable = errorCode(error)?.startsWith("E");
    throw isUnreadable ? new Refusal("not_found", `Cannot read ${path}: ${errorLine(error)}`) : damaged(path);
  }
}

/** Reads the whole file, so that a damaged one is refused before anything is stopped or changed. */
export async function checkBackupFile(path: string): Promise<BackupHeader> {
  let first: BackupEntry | undefined;
  let last: BackupEntry | undefined;
  let rows = 0;
  for await (const entry of readBackupFile(path)) {
    first ??= entry;
    last = entry;
    if (entry.type === "rows") rows += entry.rows.length;
  }
  if (first?.type !== "matchwright-backup" || last?.type !== "end" || last.rows !== rows) throw damaged(path);
  return first;
}

function parseEntry(line: string): BackupEntry {
  const entry = JSON.parse(line) as { type?: unknown; format?: unknown };
  if (entry.type === "matchwright-backup" && Number(entry.format) > BACKUP_FORMAT) {
    throw new Refusal(
      "conflict",
      "The backup is from a newer release of Matchwright. Upgrade Matchwright; nothing was changed.",
    );
  }
  return entrySchema.parse(entry);
}

function damaged(path: string): Refusal {
  return new Refusal("invalid", `${path} is not a whole Matchwright backup; nothing was changed.`);
}
