import { expect, onTestFinished, test, vi } from "vitest";
import { UnknownFields } from "@/server/features/insights/overview/unknown-fields";
import { systemClock } from "@/server/platform/clock";
import { joinCluster, type Cluster } from "@/server/platform/cluster";
import { openDatabase } from "@/server/platform/database";
import { createLog } from "@/server/platform/log";
import { startTestRedis } from "@/tests/support/redis";
import { scratchDatabase } from "@/tests/support/scratch";

const log = createLog({ logLevel: "silent" });

async function node(databaseUrl: string, redisUrl: string): Promise<Cluster> {
  const database = openDatabase(databaseUrl, log);
  onTestFinished(database.close);
  const cluster = await joinCluster({ settings: { redisUrl }, database, log });
  onTestFinished(cluster.close);
  return cluster;
}

test("news reaches every node once, and after a Redis outage all resync and go on", async () => {
  const redis = await startTestRedis();
  onTestFinished(redis.stop);
  const url = await scratchDatabase({ empty: true });
  const nodes = [await node(url, redis.url), await node(url, redis.url)] as const;
  expect((await nodes[0].liveNodeIds()).sort()).toEqual(nodes.map(({ nodeId }) => nodeId).sort());

  const heard: unknown[][] = [[], []];
  const resyncs = [vi.fn(), vi.fn()];
  nodes.forEach((cluster, index) => {
    cluster.subscribe("news", (payload) => heard[index]!.push(payload));
    cluster.onResync(resyncs[index]!);
  });
  nodes[0].publish("news", { n: 1 });
  await expect.poll(() => heard).toEqual([[{ n: 1 }], [{ n: 1 }]]);

  await redis.stop();
  await expect.poll(() => nodes[0].redis!.status).not.toBe("ready");
  nodes[0].publish("news", "local only");
  await redis.start();
  await expect.poll(() => resyncs.every((resync) => resync.mock.calls.length > 0)).toBe(true);
  await expect
    .poll(() => nodes[1].redis!.pubsub("NUMSUB", `matchwright:${new URL(url).pathname.slice(1)}`))
    .toContain(2);

  nodes[1].publish("news", 2);
  await expect
    .poll(() => heard)
    .toEqual([
      [{ n: 1 }, "local only", 2],
      [{ n: 1 }, 2],
    ]);
});

test("a Redis that cannot be reached at start is refused in one line", async () => {
  const redis = await startTestRedis();
  await redis.stop();
  await expect(node(await scratchDatabase({ empty: true }), redis.url)).rejects.toThrow(
    /^Cannot reach Redis at .*REDIS_URL.*$/,
  );
});

test("an unknown field that one node was sent is among another's problems", async () => {
  const redis = await startTestRedis();
  onTestFinished(redis.stop);
  const url = await scratchDatabase({ empty: true });
  const start = async () => new UnknownFields({ cluster: await node(url, redis.url), clock: systemClock });
  const [first, second] = [await start(), await start()];
  first.record("POST /tickets", ["trace"]);
  await expect.poll(() => second.problems()).toMatchObject([{ message: expect.stringContaining('"trace"') }]);
});
