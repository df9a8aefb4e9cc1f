import { expect, test } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { caughtUp, channelWith, gets, heard, hears, must, publish } from "../support/channels";
import { eventually } from "../support/eventually";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

const timetokensOf = (messages) => messages.map(({ timetoken }) => timetoken);

test("a subscriber cut off amid 1,000 messages from concurrent publishers sees each once, in order", async () => {
  const clan = newId("clan");
  const [first, ...publishers] = await Promise.all(Array.from({ length: 6 }, () => server.player()));
  const players = [first, ...publishers].map(({ id }) => id);
  await must(server, "POST", "/grants", { channels: [`${clan}.*`], players, permissions: ["read", "write"] });
  const subscription = { channels: [`${clan}.*`] };
  await first.must("channel:subscribe", subscription);

  const seen = [];
  let connections = 1;
  const follow = (reader, cutAt: number) =>
    reader.socket.on("message", function onMessage(message) {
      if (seen.push(message) < cutAt) return;
      reader.socket.off("message", onMessage);
      reader.socket.io.engine.close();
      void server.connect(first.id).then((next) => {
        connections++;
        follow(next, cutAt + 300);
        return next.must("channel:subscribe", { ...subscription, cursor: message.timetoken });
      });
    });
  follow(first, 300);

  const acknowledged = await Promise.all(
    publishers.map(async (publisher, index) => {
      const answers = [];
      for (let sent = 0; sent < 200; sent += 4) {
        const send = (offset: number) =>
          publisher.must("channel:publish", { channel: `${clan}.${index % 2}`, message: sent + offset });
        answers.push(...(await Promise.all([0, 1, 2, 3].map(send))));
      }
      return answers;
    }),
  );
  await eventually(() => expect(timetokensOf(seen)).toEqual(timetokensOf(acknowledged.flat()).sort()));
  expect(connections).toBe(4);
  for (const { id } of publishers) {
    expect(seen.filter(({ publisher }) => publisher === id).map(({ message }) => message)).toEqual([
      ...Array(200).keys(),
    ]);
  }
});

test("a subscriber that stops reading is disconnected, holds nobody up, and catches up", async () => {
  const {
    channel,
    players: [slow, healthy],
  } = await channelWith(server, 2);
  const { timetoken: cursor } = await slow.must("channel:subscribe", { channels: [channel] });
  await healthy.must("channel:subscribe", { channels: [channel], presence: true });
  const { ws } = slow.socket.io.engine.transport as unknown as { ws: { pause(): void; terminate(): void } };
  ws.pause();

  let sent = 0;
  const send = () =>
    server.services.channels.publishAsServer(SYSTEM, { channel, message: [sent++, "x".repeat(30_000)] });
  const cutOff = () => healthy.received("presence").some(({ action }) => action === "timeout");
  while (!cutOff() && sent < 2000) {
    await Promise.all(Array.from({ length: 20 }, send));
    await eventually(() => expect(healthy.received("message")).toHaveLength(sent));
  }
  await gets(healthy, "presence", { action: "timeout", playerId: slow.id });
  ws.terminate();
  healthy.disconnect();

  // More is published during the replay than is held back for it.
  const again = await server.connect(slow.id);
  await again.must("channel:subscribe", { channels: [channel], cursor });
  await Promise.all(Array.from({ length: 60 }, send));
  await eventually(() => expect(again.received("message").length).toBeGreaterThanOrEqual(sent));
  await caughtUp(server, again);
  expect(heard(again).map(([number]) => number)).toEqual([...Array(sent).keys()]);
});

test.each(["before", "after"])(
  "a cursor with expired messages behind it is told, %s they are deleted",
  async (when) => {
    const {
      channel,
      players: [behind, ahead],
    } = await channelWith(server, 2);
    const early = await publish(server, channel, "seen");
    const late = await publish(server, channel, "lost", { ttlHours: 1 });
    await publish(server, channel, "kept");
    await server.advance(3601);
    if (when === "after") await server.services.channels.upkeep.clearUp();
    await behind.must("channel:subscribe", { channels: [channel], cursor: early });
    await ahead.must("channel:subscribe", { channels: [channel], cursor: late });
    await Promise.all([hears(behind, ["kept"]), hears(ahead, ["kept"])]);
    expect(behind.received("history:gap")).toEqual([{ subscription: channel, cursor: early }]);
    expect(ahead.received("history:gap")).toEqual([]);
  },
);

test("a cursor is told of its gap even once the record of it has gone", async () => {
  const {
    channel,
    players: [player],
  } = await channelWith(server, 1);
  const cursor = await publish(server, channel, "seen");
  await publish(server, channel, "lost");
  for (const _month of [1, 2]) {
    await server.advance(31 * 24 * 3600);
    await server.services.channels.upkeep.clearUp();
  }
  expect(await server.database.prisma.historyTrim.count({ where: { channel } })).toBe(0);
  await player.must("channel:subscribe", { channels: [channel], cursor });
  await gets(player, "history:gap", { subscription: channel });
});

test("a cursor from the future starts now", async () => {
  const {
    channel,
    players: [player],
  } = await channelWith(server, 1);
  await player.must("channel:subscribe", { channels: [channel], cursor: "9".repeat(17) });
  await publish(server, channel, "next");
  await hears(player, ["next"]);
});

test("timetokens rise and cursors hold across a restart with the clock set back", async () => {
  const channel = newId("room");
  const cursor = await publish(server, channel, "before");
  await server.restart({ awaySeconds: -3600 });
  expect((await publish(server, channel, "after")) > cursor).toBe(true);
  const { players } = await channelWith(server, 1, channel);
  await players[0].must("channel:subscribe", { channels: [channel], cursor });
  await hears(players[0], ["after"]);
});
