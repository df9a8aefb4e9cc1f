import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { api, API_KEY } from "@/bench/load/backend";
import { startCluster, type TestCluster } from "../support/cluster";
import { TestPlayer } from "../support/player";
import { query } from "../support/scratch";
import { DUEL, newId } from "../support/server";

let cluster: TestCluster;
beforeAll(async () => void (cluster = await startCluster({ MATCHWRIGHT_API_KEY: API_KEY }, { withCables: true })));
afterAll(() => cluster?.stop());

async function playerOn(node: number) {
  const [id, { url }] = [newId("player"), cluster.nodes[node]];
  await api(url, `PUT /players/${id}`, {});
  const player = new TestPlayer(id, url, (await api<{ token: string }>(url, `POST /players/${id}/tokens`)).token);
  onTestFinished(() => player.disconnect());
  await player.connect();
  return player;
}

async function strictQueue(seconds: number) {
  const id = newId("queue");
  const config = { ...DUEL, readyCheck: { seconds, punishTimeout: true } };
  await api(cluster.nodes[0].url, `PUT /queues/${id}`, { config });
  return id;
}

async function meet(queue: string, pair: TestPlayer[]) {
  for (const player of pair) await player.must("queue:join", { queue });
  for (const player of pair) await player.reaches("ready_check");
  return { matchId: pair[0].state.match.id };
}

const punished = () => query(cluster.postgres.url, "SELECT FROM punishments WHERE NOT forgiven");

it("serves players on both nodes while Redis is frozen, counts their rates, and punishes nobody", async () => {
  const queue = await strictQueue(5);
  const [early, late] = [
    [await playerOn(0), await playerOn(1)],
    [await playerOn(0), await playerOn(1)],
  ];
  const match = await meet(queue, early);
  cluster.redis.freeze();
  onTestFinished(cluster.redis.wake);
  await Promise.all(early.map((player) => player.must("match:accept", match)));
  for (const player of early) await player.reaches("in_match");

  const next = await meet(queue, late);
  await Promise.all(late.map((player) => player.must("match:accept", next)));
  for (const player of late) await player.reaches("in_match");
  const flood = await Promise.all(Array.from({ length: 600 }, () => late[0].send("party:leave")));
  expect(flood.at(-1).error.code).toBe("rate_limited");
  expect(await punished()).toEqual([]);
  for (const node of cluster.nodes) {
    expect(await node.isReady()).toBe(true);
    expect(node.output().match(/Redis is out of reach/g)).toHaveLength(1);
  }
});

it("pardons a ready check that one node closed while the other's database was silent", async () => {
  const queue = await strictQueue(3);
  const pairs = [
    [await playerOn(0), await playerOn(0)],
    [await playerOn(1), await playerOn(1)],
  ];
  // Whichever node sweeps, one of the two rounds silences the other.
  for (const [node, pair] of pairs.entries()) {
    const match = await meet(queue, pair);
    cluster.cables[node].goSilent();
    await Promise.all(pair.map((player) => player.send("match:accept", match)));
    await expect.poll(() => pair.every(({ state }) => state.status !== "ready_check")).toBe(true);
    await expect.poll(punished).toEqual([]);
    await expect.poll(() => cluster.nodes[node].isReady()).toBe(true);
    for (const player of pair) await player.must("queue:leave");
  }
});
