import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "@/server/platform/ports";
import type { EmbeddedPostgres } from "@/server/platform/postgres/embedded";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { Cable } from "./cable";
import { type StartedCommand, startMatchwright } from "./command";
import { startTestRedis, type TestRedis } from "./redis";
import type { SmallDisk } from "./small-disk";

/** One `matchwright start` process, which keeps its address across restarts. */
export class ClusterNode {
  private command: StartedCommand | undefined;
  private earlierOutput = "";

  constructor(
    private readonly env: Record<string, string>,
    readonly url: string = `http://127.0.0.1:${env.PORT}`,
  ) {}

  async start(): Promise<void> {
    this.command = await startMatchwright({ env: this.env });
  }

  /** Resolves to its exit code. */
  async stop(signal: NodeJS.Signals = "SIGKILL"): Promise<number | null> {
    const command = this.command;
    this.command = undefined;
    const outcome = await command?.stop(signal);
    this.earlierOutput += command?.output() ?? "";
    return outcome?.code ?? null;
  }

  freeze(): void {
    this.command?.process.kill("SIGSTOP");
  }

  wake(): void {
    this.command?.process.kill("SIGCONT");
  }

  output(): string {
    return this.earlierOutput + (this.command?.output() ?? "");
  }

  async isReady(): Promise<boolean> {
    return (await this.get("/readyz"))?.ok ?? false;
  }

  async owns(queue: string): Promise<boolean> {
    const metrics = await (await this.get("/metrics"))?.text();
    return metrics?.includes(`matchwright_tickets_waiting{queue="${queue}"}`) ?? false;
  }

  private get(path: string): Promise<Response | null> {
    const headers = { authorization: `Bearer ${this.env.MATCHWRIGHT_API_KEY}` };
    return fetch(this.url + path, { headers, signal: AbortSignal.timeout(5000) }).catch(() => null);
  }
}

export interface TestCluster {
  postgres: EmbeddedPostgres;
  redis: TestRedis;
  nodes: [ClusterNode, ClusterNode];
  /** Between each node and PostgreSQL, if they were asked for. */
  cables: Cable[];
  stop(): Promise<void>;
}

/** A PostgreSQL with fsync on, a Redis and two nodes, all on loopback. Each node has a data folder of its own. */
export async function startCluster(
  env: Record<string, string>,
  { withCables = false, disk }: { withCables?: boolean; disk?: SmallDisk | null } = {},
): Promise<TestCluster> {
  const folder = await mkdtemp(join(tmpdir(), "matchwright-cluster-"));
  const undo: (() => Promise<unknown>)[] = [() => rm(folder, { recursive: true, force: true })];
  const stop = async (): Promise<void> => {
    for (const step of undo.splice(0).reverse()) await step();
  };
  try {
    const redis = await startTestRedis();
    undo.push(() => redis.stop());
    const postgres = await startScratchPostgres({ durable: true });
    undo.push(() => postgres.stop());
    await disk?.hold(postgres);
    const cables: Cable[] = [];
    undo.push(async () => cables.forEach((cable) => cable.stop()));
    const startNode = async (name: string): Promise<ClusterNode> => {
      const cable = withCables ? await new Cable(postgres.url).start() : null;
      if (cable) cables.push(cable);
      const own = { PORT: String(await freePort()), DATA_DIR: join(folder, name) };
      const node = new ClusterNode({
        DATABASE_URL: cable?.url ?? postgres.url,
        REDIS_URL: redis.url,
        LOG_LEVEL: "warn",
        ...own,
        ...env,
      });
      undo.push(() => node.stop());
      await node.start();
      return node;
    };
    return { postgres, redis, cables, nodes: [await startNode("first"), await startNode("second")], stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
