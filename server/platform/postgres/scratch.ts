import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createLog } from "../log";
import { startEmbeddedPostgres, type EmbeddedPostgres } from "./embedded";

/** An empty PostgreSQL in a temporary folder that `stop` removes, for tests, benchmarks and tools. */
export async function startScratchPostgres({ durable = false } = {}): Promise<EmbeddedPostgres> {
  const dataDir = await mkdtemp(join(tmpdir(), "matchwright-postgres-"));
  const server = await startEmbeddedPostgres({ dataDir, durable, log: createLog({ logLevel: "silent" }) });
  const stop = async (): Promise<void> => {
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  };
  return { ...server, stop };
}
