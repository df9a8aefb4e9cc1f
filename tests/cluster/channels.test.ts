import { afterAll, beforeAll, expect, test } from "vitest";
import { gets, heard, hears } from "../support/channels";
import { startCluster, type TestCluster } from "../support/cluster";
import { eventually } from "../support/eventually";
import { TestPlayer } from "../support/player";
import { restClient } from "../support/rest";
import { API_KEY, newId } from "../support/server";

let cluster: TestCluster;
const connected: TestPlayer[] = [];
beforeAll(async () => void (cluster = await startCluster({ MATCHWRIGHT_API_KEY: API_KEY, RATE_LIMITS: "off" })));
afterAll(async () => {
  for (const player of connected) player.disconnect();
  await cluster?.stop();
});

const node = (index: number) => restClient(cluster.nodes[index].url, API_KEY);

async function memberOn(index: number, channel: string, id = newId("player")) {
  await node(index)("PUT", `/players/${id}`, {});
  await node(index)("PUT", `/channels/${channel}/members/${id}`, {});
  const { token } = await node(index)("POST", `/players/${id}/tokens`, {});
  const player = new TestPlayer(id, cluster.nodes[index].url, token);
  connected.push(player);
  await player.connect();
  await player.must("channel:subscribe", { channels: [channel], presence: true });
  return player;
}

async function send(player: TestPlayer, channel: string, count: number) {
  const timetokens = [];
  for (let message = 0; message < count; message++) {
    timetokens.push((await player.must("channel:publish", { channel, message })).timetoken);
  }
  return timetokens;
}

const seeAll = (readers: TestPlayer[], timetokens: string[]) =>
  eventually(() => {
    for (const reader of readers)
      expect(reader.received("message").map(({ timetoken }) => timetoken)).toEqual(timetokens);
  });

test("subscribers on both nodes see both nodes' messages once and in one order, also across a loss of Redis", async () => {
  const channel = newId("room");
  const pair = [await memberOn(0, channel), await memberOn(1, channel)];
  const sendFromBoth = async () => (await Promise.all(pair.map((player) => send(player, channel, 100)))).flat();
  const sent = await sendFromBoth();
  const [during] = await Promise.all([sendFromBoth(), cluster.redis.stop()]);
  await seeAll(pair, [...sent, ...during].sort());
  const [after] = await Promise.all([sendFromBoth(), cluster.redis.start()]);
  await seeAll(pair, [...sent, ...during, ...after].sort());
});

test("one id sent to both nodes at once is stored once", async () => {
  const channel = newId("room");
  for (let id = 0; id < 20; id++) {
    const body = { message: id, id: `retry-${id}` };
    const [one, other] = await Promise.all(
      [0, 1].map((index) => node(index)("POST", `/channels/${channel}/messages`, body)),
    );
    expect(one).toEqual(other);
  }
  expect((await node(0)("GET", `/channels/${channel}/messages`)).items).toHaveLength(20);
});

test("a removal and a ban on one node hold on the other, even without Redis", async () => {
  const channel = newId("room");
  const [removed, banned, witness] = [
    await memberOn(1, channel),
    await memberOn(1, channel),
    await memberOn(1, channel),
  ];
  await cluster.redis.stop();
  try {
    await node(0)("DELETE", `/channels/${channel}/members/${removed.id}`);
    await node(0)("PUT", `/players/${banned.id}/ban`, { reason: "cheating" });
    await node(0)("POST", `/channels/${channel}/messages`, { message: "secret" });
    await hears(witness, ["secret"]);
    for (const player of [removed, banned]) {
      await gets(player, "access:lost", { subscription: channel });
      expect(heard(player)).toEqual([]);
    }
    await node(0)("PUT", `/players/${witness.id}/ban`, { reason: "cheating too" });
    await gets(witness, "access:lost", { subscription: channel });
  } finally {
    await cluster.redis.start();
  }
});

test("tabs on two nodes are one player, and only those who were on a dead node alone time out", async () => {
  const channel = newId("room");
  const watcher = await memberOn(0, channel);
  const twoTabs = await memberOn(0, channel);
  await memberOn(1, channel, twoTabs.id);
  const stranded = await memberOn(1, channel);
  await cluster.nodes[1].stop();
  await gets(watcher, "presence", { action: "timeout" });
  expect(watcher.received("presence").map(({ action, playerId, occupancy }) => [action, playerId, occupancy])).toEqual([
    ["join", watcher.id, 1],
    ["join", twoTabs.id, 2],
    ["join", stranded.id, 3],
    ["timeout", stranded.id, 2],
  ]);
});
