import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { fixturesFolder } from "@/tests/support/fixture-server";

/** What the stored data has in place of secrets. They are public, and open nothing but that data. */
export const PLACEHOLDERS = {
  password: "a password for fixtures",
  apiKey: "mwk_a-placeholder-and-not-a-secret",
  secret: "a-placeholder-and-not-a-secret-of-any-server",
};

/** Each release has a folder, which scripts/make-fixture.ts has filled. */
export const storedReleases = (): string[] =>
  readdirSync(fixturesFolder, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [entry.name] : []));

export const backupOf = (release: string): string => join(fixturesFolder, release, "data.backup");

type Kind = "offer" | "answers";

const fileOf = (release: string, kind: Kind): string => join(fixturesFolder, release, `${kind}.json.gz`);

export function readStored<T>(release: string, kind: Kind): T {
  return JSON.parse(gunzipSync(readFileSync(fileOf(release, kind))).toString());
}

export function store(release: string, kind: Kind, value: unknown): void {
  writeFileSync(fileOf(release, kind), gzipSync(JSON.stringify(value), { level: 9 }));
}
