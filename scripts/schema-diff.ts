import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import type { SchemaEngine } from "@prisma/schema-engine-wasm";
import * as bindings from "@prisma/schema-engine-wasm/schema_engine_bg";
import { packageRoot } from "@/server/platform/package-root";

export interface SchemaFile {
  path: string;
  content: string;
}

/** In a migration, what follows this line is SQL that the schema cannot express. */
export const BEYOND_PRISMA = "-- Beyond Prisma";

export function git(...args: string[]): string {
  return execFileSync("git", args, { cwd: packageRoot, encoding: "utf8" });
}

const isSchemaFile = (path: string): boolean => path.endsWith(".prisma");

export function currentSchema(): SchemaFile[] {
  const folder = join(packageRoot, "prisma");
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter(isSchemaFile).sort();
  return paths.map((path) => ({ path, content: readFileSync(join(folder, path), "utf8") }));
}

export function schemaAt(revision: string): SchemaFile[] {
  const paths = git("ls-tree", "-r", "--name-only", revision, "--", "prisma").split("\n").filter(isSchemaFile);
  return paths.map((path) => ({ path, content: git("show", `${revision}:./${path}`) }));
}

/** The SQL that leads from one schema to another; empty if they agree. The engine wants a database to look at. */
export async function diffSchemas(from: SchemaFile[], to: SchemaFile[], scratchUrl: string): Promise<string> {
  const adapter = bindMigrationAwareSqlAdapterFactory(
    new PrismaPg({ connectionString: scratchUrl, allowExitOnIdle: true }),
  );
  const datamodels = to.map(({ path, content }): [string, string] => [path, content]);
  const engine = await loadEngine().new({ datamodels }, () => {}, adapter);
  const { stdout, exitCode } = await engine.diff({
    from: from.length === 0 ? { tag: "empty" } : { tag: "schemaDatamodel", files: from },
    to: { tag: "schemaDatamodel", files: to },
    script: true,
    exitCode: true,
    filters: { externalTables: [], externalEnums: [] },
  });
  // Creating the default schema needs a right that an application's role often lacks, even when it exists.
  const createSchema = '-- CreateSchema\nCREATE SCHEMA IF NOT EXISTS "public";';
  return exitCode === 0 ? "" : (stdout ?? "").replace(createSchema, "").trim();
}

/** The package's own entry imports WebAssembly as a module, which Node 20 cannot do. */
function loadEngine(): typeof SchemaEngine {
  const folder = dirname(createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm"));
  const code = new WebAssembly.Module(readFileSync(join(folder, "schema_engine_bg.wasm")));
  const { exports } = new WebAssembly.Instance(code, { "./schema_engine_bg.js": bindings });
  bindings.__wbg_set_wasm(exports);
  (exports.__wbindgen_start as (() => void) | undefined)?.();
  return bindings.SchemaEngine;
}
