import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { joinCluster, type Cluster } from "@/server/platform/cluster";
import { openDatabase, type Database } from "@/server/platform/database";
import { JobLocks } from "@/server/platform/job-locks";
import { createLog } from "@/server/platform/log";
import { createTestDatabase, type TestDatabase } from "@/tests/support/database";

const log = createLog({ logLevel: "silent" });
let stored: TestDatabase;
let database: Database;
let opened: { close(): Promise<void> }[];

beforeEach(async () => {
  stored = await createTestDatabase({ empty: true });
  database = openDatabase(stored.url, log);
  opened = [];
});

afterEach(async () => {
  for (const node of opened) await node.close();
  await database.close();
  await stored.drop();
});

async function loneNode(): Promise<Cluster> {
  const cluster = await joinCluster({ settings: { redisUrl: null }, database, log });
  opened.push(cluster);
  return cluster;
}

/** The locks of a node that has Redis, which they never touch. */
async function sharingNode(): Promise<JobLocks> {
  const locks = new JobLocks({ url: stored.url, hasRedis: true, log, health: { begin() {}, end() {} } });
  opened.push(locks);
  await locks.open();
  return locks;
}

const handlers = () => ({ onGain: vi.fn(), onLose: vi.fn() });

test("a job has one owner, and moves when the owner gives it up or closes", async () => {
  const [first, second] = [await sharingNode(), await sharingNode()];
  const told = handlers();
  const giveUp = first.compete("queue:duel", told);
  await expect.poll(() => first.owns("queue:duel")).toBe(true);

  second.compete("queue:duel", handlers());
  second.compete("sweep", handlers());
  await expect.poll(() => second.owns("sweep")).toBe(true);
  expect(second.owns("queue:duel")).toBe(false);

  giveUp();
  expect(told.onLose).toHaveBeenCalledOnce();
  await expect.poll(() => second.owns("queue:duel")).toBe(true);

  first.compete("sweep", handlers());
  await second.close();
  await expect.poll(() => first.owns("sweep")).toBe(true);
});

test("a node that loses its connection gives up its jobs, comes back and resyncs", async () => {
  const node = await loneNode();
  const told = handlers();
  const resync = vi.fn();
  node.onResync(resync);
  node.compete("sweep", told);
  await expect.poll(() => node.owns("sweep")).toBe(true);

  await database.pool.query(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()",
  );
  await expect.poll(() => told.onGain.mock.calls.length).toBe(2);
  expect(told.onLose).toHaveBeenCalledOnce();
  expect(resync).toHaveBeenCalledOnce();
  expect(await node.liveNodeIds()).toEqual([node.nodeId]);
});

test("a node that wakes from a freeze knows at once that it owns nothing, then recovers", async () => {
  const node = await loneNode();
  const told = handlers();
  node.compete("sweep", told);
  await expect.poll(() => node.owns("sweep")).toBe(true);

  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4500);
  expect(node.owns("sweep")).toBe(false);
  await expect.poll(() => told.onLose.mock.calls.length).toBe(1);
  await expect.poll(() => node.owns("sweep")).toBe(true);
});

test("a second node is refused unless all have Redis, and the place is free again after a stop", async () => {
  const first = await loneNode();
  await Promise.all([
    expect(loneNode()).rejects.toThrow(/already using this database.*REDIS_URL/),
    expect(sharingNode()).rejects.toThrow(/runs without Redis.*REDIS_URL/),
  ]);
  await first.close();
  const next = await loneNode();
  expect(next.nodeId).not.toBe(first.nodeId);
  expect(await next.liveNodeIds()).toEqual([next.nodeId]);
});

test("subscribers are called at once, and one that fails does not stop the rest", async () => {
  const node = await loneNode();
  const heard: unknown[] = [];
  node.subscribe("news", () => {
    throw new Error("broken subscriber");
  });
  const unsubscribe = node.subscribe("news", (payload) => heard.push(payload));
  node.publish("news", 1);
  node.publish("other", 2);
  unsubscribe();
  node.publish("news", 3);
  expect(heard).toEqual([1]);
});
