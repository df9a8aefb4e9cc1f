import { expect, test } from "vitest";
import { caughtUp, channelWith, gets, must } from "../support/channels";
import { eventually } from "../support/eventually";
import { serverForTests } from "../support/server";

const server = serverForTests();

const story = (player) =>
  player.received("presence").map(({ action, playerId, occupancy }) => [action, playerId, occupancy]);

async function watched(count: number) {
  const { channel, players } = await channelWith(server, count);
  await players[0].must("channel:subscribe", { channels: [channel], presence: true });
  return { channel, watcher: players[0], others: players.slice(1), subscription: { channels: [channel] } };
}

test("players join, change state, leave and time out", async () => {
  const {
    channel,
    watcher,
    others: [polite, sudden],
    subscription,
  } = await watched(3);
  await polite.must("channel:subscribe", subscription);
  await sudden.must("channel:subscribe", subscription);
  await polite.must("channel:state", { channel, state: { mood: "ready" } });
  await polite.must("channel:state", { channel, state: { mood: "ready" } });
  const here = await watcher.must("channel:here", { channel });
  expect(here.occupancy).toBe(3);
  expect(here.items).toContainEqual({ playerId: polite.id, name: polite.id, state: { mood: "ready" } });

  polite.disconnect();
  await gets(watcher, "presence", { action: "leave" });
  sudden.socket.io.engine.close();
  await gets(watcher, "presence", { action: "timeout" });
  expect(story(watcher)).toEqual([
    ["join", watcher.id, 1],
    ["join", polite.id, 2],
    ["join", sudden.id, 3],
    ["state-change", polite.id, 3],
    ["leave", polite.id, 2],
    ["timeout", sudden.id, 1],
  ]);
  expect(watcher.received("presence")[3].state).toEqual({ mood: "ready" });
  expect(sudden.received("presence")).toEqual([]);
});

test("two tabs are one player", async () => {
  const {
    channel,
    watcher,
    others: [tab],
    subscription,
  } = await watched(2);
  const otherTab = await server.connect(tab.id);
  await Promise.all([tab, otherTab].map((one) => one.must("channel:subscribe", subscription)));
  await tab.must("channel:unsubscribe", subscription);
  expect((await must(server, "GET", `/channels/${channel}/presence`)).occupancy).toBe(2);
  await otherTab.must("channel:unsubscribe", subscription);
  await caughtUp(server, watcher);
  expect(story(watcher).slice(1)).toEqual([
    ["join", tab.id, 2],
    ["leave", tab.id, 1],
  ]);
});

test("a state needs presence, and has a size", async () => {
  const {
    channel,
    watcher,
    others: [absent],
  } = await watched(2);
  expect((await absent.send("channel:state", { channel, state: {} })).error.code).toBe("conflict");
  expect((await watcher.send("channel:state", { channel, state: "x".repeat(2000) })).error.code).toBe("too_large");
});

test("above the channel's occupancy, comings and goings are summed up", async () => {
  const {
    channel,
    watcher,
    others: [early, late, later],
    subscription,
  } = await watched(4);
  await must(server, "PUT", `/channels/${channel}`, { announceMax: 2 });
  for (const player of [early, late, later]) await player.must("channel:subscribe", subscription);
  await early.must("channel:unsubscribe", subscription);
  await caughtUp(server, watcher);
  expect(story(watcher)).toHaveLength(2);
  await server.advance(5);
  await gets(watcher, "presence", {
    action: "interval",
    occupancy: 3,
    joined: [late.id, later.id],
    left: [early.id],
    timedOut: [],
  });
});

test("whoever was on a node that died times out", async () => {
  const { channel, watcher } = await watched(1);
  await server.database.prisma.occupant.create({
    data: { channel, playerId: "stranded", name: "Stranded", nodeIds: ["a-dead-node"], state: "null" },
  });
  await server.services.channels.upkeep.clearUp();
  await gets(watcher, "presence", { action: "timeout", playerId: "stranded", occupancy: 1 });
});

test("a node whose occupants were taken for dead puts them back", async () => {
  const { channel, watcher } = await watched(1);
  await server.database.prisma.occupant.deleteMany({ where: { channel } });
  server.services.cluster.publish("cluster:resync", undefined);
  await eventually(async () => expect((await watcher.must("channel:here", { channel })).occupancy).toBe(1));
});
