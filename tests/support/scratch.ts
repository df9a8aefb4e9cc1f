import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { withConnection } from "@/server/platform/connection";
import { createTestDatabase } from "./database";

/** A private temporary folder that is removed after the test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "matchwright-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** The address of a database that is dropped after the test. */
export async function scratchDatabase(options?: { empty: boolean }): Promise<string> {
  const { url, drop } = await createTestDatabase(options);
  onTestFinished(drop);
  return url;
}

export function query(url: string, text: string): Promise<any[]> {
  return withConnection(url, async (client) => (await client.query(text)).rows);
}
