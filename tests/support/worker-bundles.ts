import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import type { TestProject } from "vitest/node";
import { packageRoot } from "@/server/platform/package-root";

/**
 * Vitest's global setup: bundles the worker threads once a run, for scripts/worker-from-source.mjs. Every test server
 * starts a thread, and loading one through tsx costs more than the rest of the server's start.
 */
export async function setup(project: TestProject): Promise<() => void> {
  // Inside the checkout, so that the bundles find its packages.
  const cache = join(packageRoot, "node_modules", ".cache");
  mkdirSync(cache, { recursive: true });
  const outdir = mkdtempSync(join(cache, "workers-"));
  await bundleWorkers(outdir);
  project.onTestsRerun(() => bundleWorkers(outdir));
  process.env.MATCHWRIGHT_TEST_WORKERS = outdir;
  return () => rmSync(outdir, { recursive: true, force: true });
}

async function bundleWorkers(outdir: string): Promise<void> {
  const folder = join(packageRoot, "server");
  const entryPoints = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".worker.ts"))
    .map((file) => ({ in: join(folder, file), out: basename(file, ".ts") }));
  await build({
    entryPoints,
    outdir,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    format: "esm",
    platform: "node",
    // One file loads faster than a package's many. Those written as CommonJS need a `require`.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  });
}
