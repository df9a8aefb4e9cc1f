import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LIMITS } from "@/client/limits";
import { commandSchemas } from "@/client/protocol";
import { SYSTEM } from "@/server/core/actor";
import { TestPlayer } from "../support/player";
import { serverForTests } from "../support/server";

const server = serverForTests();
const profileOf = ({ id }) => server.services.players.get(id, SYSTEM);

async function drop(player) {
  player.disconnect();
  await expect.poll(async () => (await profileOf(player)).online).toBe(false);
}

describe("a dropped connection", () => {
  it("gets its whole state back, even if it dropped before any event", async () => {
    const queue = await server.queue();
    const player = await server.player();
    player.socket.emit("queue:join", { queue });
    await drop(player);
    await expect.poll(async () => (await profileOf(player)).state.status).toBe("queued");
    expect((await server.connect(player.id)).state).toMatchObject({ status: "queued", ticket: { queue } });
  });

  it("keeps its ticket for the grace time, and is offered no match meanwhile", async () => {
    const queue = await server.queue({ disconnectGraceSeconds: 30 });
    const [away, present] = [await server.player(), await server.player()];
    const { ticketId } = await away.must("queue:join", { queue });
    await drop(away);
    await present.must("queue:join", { queue });
    await server.advance(29);
    expect((await profileOf(present)).state.status).toBe("queued");
    expect((await (await server.connect(away.id)).reaches("ready_check")).ticket.id).toBe(ticketId);
  });

  it("loses its ticket after the grace time, unless another tab is open", async () => {
    const [gone, twoTabs] = [await server.player(), await server.player()];
    await server.connect(twoTabs.id);
    for (const player of [gone, twoTabs]) await player.must("queue:join", { queue: await server.queue() });
    twoTabs.disconnect();
    await drop(gone);
    await server.advance(30);
    expect((await profileOf(gone)).state).toMatchObject({ status: "idle", notice: { kind: "disconnected" } });
    expect((await profileOf(twoTabs)).state.status).toBe("queued");
  });

  it("returns to its ready check with the right time left", async () => {
    const { players, matchId } = await server.readyCheck(await server.queue());
    await players[0].must("match:accept", { matchId });
    await drop(players[0]);
    await server.advance(6);
    const { match, now } = (await server.connect(players[0].id)).state;
    expect(match).toMatchObject({ id: matchId, answer: "accept" });
    expect(Date.parse(match.deadline) - Date.parse(now)).toBe(9000);
  });
});

describe("a token", () => {
  const refusalOf = (token) => new TestPlayer("anyone", server.url, token).connect().catch((error) => error.data);

  it("is needed to connect", async () => {
    expect((await refusalOf(undefined)).code).toBe("unauthorized");
    expect((await refusalOf("a.b.c")).code).toBe("unauthorized");
  });

  it("ends its connection when it expires, unless it was refreshed", async () => {
    const { id } = await server.player();
    const mint = async (ttlMinutes) => (await server.api("POST", `/players/${id}/tokens`, { ttlMinutes })).body.token;
    const token = await mint(1);
    const [stale, refreshed] = [new TestPlayer(id, server.url, token), new TestPlayer(id, server.url, token)];
    await Promise.all([stale.connect(), refreshed.connect()]);
    expect((await refreshed.send("token:refresh", { token: (await server.player()).token })).error.code).toBe(
      "forbidden",
    );
    await refreshed.must("token:refresh", { token: await mint(10) });
    await server.advance(60);
    await expect.poll(() => stale.received("closing")).toMatchObject([{ code: "unauthorized" }]);
    await refreshed.must("queue:leave");
    refreshed.disconnect();
  });

  it("stops working when it is revoked", async () => {
    const player = await server.player();
    await server.advance(1);
    await server.api("DELETE", `/players/${player.id}/tokens`);
    await expect.poll(() => player.socket.connected).toBe(false);
    expect((await refusalOf(player.token)).message).toContain("revoked");
    expect((await server.connect(player.id)).state.status).toBe("idle");
  });

  it("opens only so many connections", async () => {
    const player = await server.player();
    for (let tab = 1; tab < LIMITS.connectionsPerPlayer; tab++) await server.connect(player.id);
    expect((await refusalOf(player.token)).code).toBe("rate_limited");
  });
});

it("answers malformed commands with a refusal, and never with a fault", async () => {
  const { players, matchId } = await server.match(await server.queue());
  const odd = fc.oneof(
    fc.jsonValue(),
    fc.constantFrom("\0", "\ud800", 1e308, -1, "constructor", matchId, "5v5", [1, 2], [1e30]),
  );
  const key = fc.constantFrom(
    ..."queue matchId ranks attributes latencies filters code playerId maxSize token __proto__".split(" "),
  );
  const object = (value) => fc.array(fc.tuple(key, value), { maxLength: 4 }).map(Object.fromEntries);
  const name = fc.constantFrom(...Object.keys(commandSchemas), "toString", "nonsense");
  const property = fc.asyncProperty(
    name,
    fc.oneof(odd, object(fc.oneof(odd, object(odd)))),
    async (command, payload) => {
      players[1].socket.emit(command, payload);
      const answer = await players[0].send(command, payload);
      expect(answer.ok || (answer.error.code !== "internal" && answer.error.message.length > 0)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 400 });
  expect(players[1].socket.connected).toBe(true);
});

it("punishes nobody and loses nothing over a restart", async () => {
  const strict = await server.queue({ readyCheck: { seconds: 15, punishTimeout: true } });
  const { players, matchId } = await server.readyCheck(strict);
  await players[0].must("match:accept", { matchId });
  const waiter = await server.player();
  const { ticketId } = await waiter.must("queue:join", { queue: await server.queue() });
  const { version } = waiter.state;

  await server.restart({ awaySeconds: 120 });
  await server.advance(14);
  const [accepted, silent] = [await server.connect(players[0].id), await server.connect(players[1].id)];
  expect(accepted.state).toMatchObject({ status: "ready_check", match: { answer: "accept" } });
  await server.advance(15);
  await accepted.reaches("queued");
  expect((await silent.reaches("idle")).cooldown).toBeUndefined();
  const back = await server.connect(waiter.id);
  expect(back.state.ticket.id).toBe(ticketId);
  expect(back.state.version).toBeGreaterThan(version);
});
