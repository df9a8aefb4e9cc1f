import { describe, expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { SYSTEM } from "@/server/core/actor";
import { caughtUp, channelWith, gets, heard, hears, must, publish } from "../support/channels";
import { eventually } from "../support/eventually";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

const historyOf = async (channel: string, query = "") =>
  (await must(server, "GET", `/channels/${channel}/messages${query}`)).items.map(({ message }) => message);

async function listening(count = 2) {
  const { channel, players } = await channelWith(server, count);
  await players[0].must("channel:subscribe", { channels: [channel] });
  return { channel, reader: players[0], writer: players.at(-1) };
}

describe("publishing", () => {
  test("a message reaches subscribers and history under the authenticated player's name", async () => {
    const { channel, reader, writer } = await listening();
    const sent = { channel, message: { text: "hi" }, meta: { language: "en" }, type: "chat" };
    const { timetoken } = await writer.must("channel:publish", { ...sent, publisher: reader.id });
    expect(timetoken).toMatch(/^\d{17}$/);
    const stored = { ...sent, timetoken, publisher: writer.id, publisherName: writer.id, fromServer: false };
    await eventually(() => expect(reader.received("message")).toEqual([{ ...stored, subscription: channel }]));
    expect(await must(server, "GET", `/channels/${channel}/messages`)).toEqual({ items: [stored], nextCursor: null });
  });

  test.each([
    '"\\u0000 \\ud800 é"',
    '{"__proto__":{"admin":true},"b":1,"a":[null]}',
    "null",
    "false",
    "0",
    '""',
    "1.7976931348623157e+308",
  ])("%s comes back unchanged", async (json) => {
    const { channel, reader, writer } = await listening();
    const meta = JSON.parse(`{"__proto__":${json}}`);
    await writer.must("channel:publish", { channel, message: JSON.parse(json), meta });
    await publish(server, channel, JSON.parse(json), { meta });
    await caughtUp(server, reader);
    const { items } = await must(server, "GET", `/channels/${channel}/messages`);
    const copies = [...items, ...reader.received("message")];
    expect(copies.map(({ message, meta }) => JSON.stringify([message, meta]))).toEqual(
      Array(4).fill(`[${json},{"__proto__":${json}}]`),
    );
  });

  test("sizes and types are checked", async () => {
    const { channel, writer } = await listening();
    const fitting = "x".repeat(LIMITS.messageBytes - channel.length - 2);
    await writer.must("channel:publish", { channel, message: fitting });
    await writer.must("channel:signal", { channel, message: "x".repeat(62) });
    const codeOf = async (command: string, fields: object) =>
      (await writer.send(command, { channel, ...fields })).error?.code;
    expect(await codeOf("channel:publish", { message: `${fitting}x` })).toBe("too_large");
    expect(await codeOf("channel:signal", { message: "é".repeat(32) })).toBe("too_large");
    expect(await codeOf("channel:publish", { message: 1, type: "ab" })).toBe("invalid");
    expect(await codeOf("channel:publish", {})).toBe("invalid");
    expect(await codeOf("channel:publish", { channel: "clan.*", message: 1 })).toBe("invalid");
  });

  test("a repeated id is stored and delivered once, and is the publisher's own", async () => {
    const { channel, reader, writer } = await listening();
    const send = () => writer.must("channel:publish", { channel, message: "once", id: "a" });
    const answers = [...(await Promise.all([send(), send(), send()])), await send()];
    expect(new Set(answers.map(({ timetoken }) => timetoken)).size).toBe(1);
    await reader.must("channel:publish", { channel, message: "another's", id: "a" });
    await hears(reader, ["once", "another's"]);
    expect(await historyOf(channel)).toEqual(["once", "another's"]);
  });

  test("unstored messages and signals skip history, and fire reaches only the server's handlers", async () => {
    const { channel, reader, writer } = await listening();
    const taken = [];
    server.services.channels.onMessage((message) => message.channel === channel && taken.push(message));
    await writer.must("channel:fire", { channel, message: "fired" });
    await writer.must("channel:signal", { channel, message: "typing" });
    await writer.must("channel:publish", { channel, message: "fleeting", store: false });
    await server.services.channels.publishAsServer(SYSTEM, { channel, message: "kept" });
    await hears(reader, ["fleeting", "kept"]);
    expect(reader.received("signal")).toMatchObject([{ message: "typing", publisher: writer.id }]);
    expect(await historyOf(channel)).toEqual(["kept"]);
    expect(taken).toMatchObject([
      { message: "fired", fired: true, fromPlayer: true, publisher: writer.id },
      { message: "fleeting", fired: false },
      { message: "kept", fromPlayer: false, publisher: null },
    ]);
  });

  test("a deleted message leaves history and the screens, and is audited", async () => {
    const { channel, reader } = await listening();
    const timetoken = await publish(server, channel, "rude\0");
    await must(server, "DELETE", `/channels/${channel}/messages/${timetoken}`);
    await gets(reader, "message:deleted", { channel, timetoken });
    expect(await historyOf(channel)).toEqual([]);
    const where = { action: "message.delete", targetId: channel };
    expect(await server.database.prisma.auditEntry.count({ where })).toBe(1);
  });
});

describe("history", () => {
  async function pages(channel: string, query: string) {
    const found = [];
    for (let cursor = ""; cursor !== null;) {
      const page = await must(server, "GET", `/channels/${channel}/messages?${query}${cursor && `&cursor=${cursor}`}`);
      found.push(page.items.map(({ message }) => message));
      cursor = page.nextCursor;
    }
    return found;
  }

  test("pages back from the latest, or forwards from a timetoken", async () => {
    const channel = newId("room");
    const timetokens = [];
    for (const number of [1, 2, 3, 4, 5]) timetokens.push(await publish(server, channel, number));
    expect(await pages(channel, "limit=2")).toEqual([[4, 5], [2, 3], [1]]);
    expect(await pages(channel, "limit=2&after=0")).toEqual([[1, 2], [3, 4], [5]]);
    expect(await pages(channel, `after=${timetokens[0]}&before=${timetokens[4]}`)).toEqual([[2, 3, 4]]);
  });

  test("a page of large messages is cut short, and none is skipped", async () => {
    const channel = newId("room");
    for (let number = 0; number < 40; number++) await publish(server, channel, [number, "x".repeat(30_000)]);
    const found = await pages(channel, "after=0");
    expect(found.length).toBeGreaterThan(1);
    expect(found.flat().map(([number]) => number)).toEqual([...Array(40).keys()]);
  });

  test("messages expire by their own time, or after 30 days, unless kept for ever", async () => {
    const channel = newId("room");
    await publish(server, channel, "brief", { ttlHours: 1 });
    await publish(server, channel, "usual");
    await publish(server, channel, "lasting", { ttlHours: 0 });
    await server.advance(3600);
    expect(await historyOf(channel)).toEqual(["usual", "lasting"]);
    await server.advance(30 * 24 * 3600);
    await server.services.channels.upkeep.clearUp();
    expect(await server.database.prisma.message.count({ where: { channel } })).toBe(1);
    expect(await historyOf(channel)).toEqual(["lasting"]);
  });
});

describe("subscribing", () => {
  async function granted(grant: object) {
    const player = await server.player();
    await must(server, "POST", "/grants", { players: [player.id], permissions: ["read"], ...grant });
    return player;
  }

  test("a wildcard covers the names under it, and an overlap within one call comes once", async () => {
    const clan = newId("clan");
    const player = await granted({ channels: [`${clan}.*`] });
    await player.must("channel:subscribe", { channels: [`${clan}.*`, `${clan}.red`] });
    for (const channel of [clan, `${clan}x.red`, `${clan}.red`, `${clan}.blue.officers`])
      await publish(server, channel, 1);
    await caughtUp(server, player);
    expect(player.received("message").map(({ channel, subscription }) => [channel, subscription])).toEqual([
      [`${clan}.red`, `${clan}.red`],
      [`${clan}.blue.officers`, `${clan}.*`],
    ]);
  });

  test("a change to a group reaches its subscribers", async () => {
    const [group, first, second] = [newId("group"), newId("room"), newId("room")];
    const player = await granted({ groups: [group] });
    await must(server, "PUT", `/groups/${group}`, { channels: [first] });
    await publish(server, first, "earlier");
    await player.must("channel:subscribe", { groups: [group], cursor: "0" });
    await hears(player, ["earlier"]);
    await publish(server, second, "not yet");
    await must(server, "PUT", `/groups/${group}/channels/${second}`, {});
    await must(server, "DELETE", `/groups/${group}/channels/${first}`);
    await publish(server, first, "no longer");
    await publish(server, second, "now");
    await hears(player, ["earlier", "now"]);
    expect(player.received("message")[1]).toMatchObject({ channel: second, subscription: group });
  });

  test("a filter holds for replayed and for live messages", async () => {
    const { channel, players } = await channelWith(server, 1);
    const send = async (when: string) => {
      await publish(server, channel, `${when} wanted`, { meta: { language: "en", level: 12 } });
      await publish(server, channel, "low", { meta: { language: "en", level: 2 } });
      await publish(server, channel, "bare");
    };
    await send("old");
    const filter = { language: "en", level: { gte: 10 } };
    await players[0].must("channel:subscribe", { channels: [channel], cursor: "0", filter });
    await hears(players[0], ["old wanted"]);
    await send("new");
    await caughtUp(server, players[0]);
    expect(heard(players[0])).toEqual(["old wanted", "new wanted"]);
    const code = await players[0].send("channel:subscribe", { channels: [channel], filter: "level > 1" });
    expect(code.error.code).toBe("invalid");
  });

  test("subscribing twice is once, and unsubscribing ends it", async () => {
    const {
      channel,
      players: [player],
    } = await channelWith(server, 1);
    await publish(server, channel, 1);
    const subscribe = () => player.must("channel:subscribe", { channels: [channel], cursor: "0" });
    await Promise.all([subscribe(), subscribe()]);
    await publish(server, channel, 2);
    await hears(player, [1, 2]);
    await player.must("channel:unsubscribe", { channels: [channel] });
    await publish(server, channel, 3);
    await caughtUp(server, player);
    expect(heard(player)).toEqual([1, 2]);
  });

  test("a connection's subscriptions are limited", async () => {
    const clan = newId("clan");
    const player = await granted({ channels: [`${clan}.*`] });
    const channels = Array.from({ length: LIMITS.subscriptionsPerConnection }, (_, index) => `${clan}.${index}`);
    await player.must("channel:subscribe", { channels });
    expect((await player.send("channel:subscribe", { channels: [`${clan}.more`] })).error.code).toBe("too_large");
  });
});
