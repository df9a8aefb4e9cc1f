import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createLog } from "../log";
import { startEmbeddedPostgres, type EmbeddedOptions, type EmbeddedPostgres } from "./embedded";

/** An empty PostgreSQL in a temporary folder that `stop` removes, for tests, benchmarks and tools. */
export async function startScratchPostgres(
  options: Omit<EmbeddedOptions, "dataDir" | "log"> = {},
): Promise<EmbeddedPostgres> {
  const dataDir = await mkdtemp(join(tmpdir(), "matchwright-postgres-"));
  const server = await startEmbeddedPostgres({
    durable: false,
    ...options,
    dataDir,
    log: createLog({ logLevel: "silent" }),
  });
  const stop = async (): Promise<void> => {
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  };
  return { ...server, stop };
}
