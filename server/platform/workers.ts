import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker, type WorkerOptions } from "node:worker_threads";
import { packageRoot } from "./package-root";

/** Starts `server/…/<name>.worker.ts` in a thread: its bundle in a build, else its source through tsx. */
export function startWorker(
  name: string,
  workerData?: unknown,
  options: Pick<WorkerOptions, "resourceLimits" | "transferList"> = {},
): Worker {
  const isBundled = !import.meta.url.endsWith(".ts");
  if (isBundled)
    return new Worker(join(packageRoot, "dist", "server", `${name}.worker.js`), { ...options, workerData });

  const folder = join(packageRoot, "server");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const source = files.find((file) => basename(file) === `${name}.worker.ts`);
  if (!source) throw new Error(`There is no ${name}.worker.ts under server/.`);
  return new Worker(join(packageRoot, "scripts", "worker-from-source.mjs"), {
    ...options,
    workerData,
    argv: [pathToFileURL(join(folder, source)).href],
    execArgv: [],
  });
}
