import { afterAll, beforeAll, expect, it } from "vitest";
import { api, API_KEY } from "@/bench/load/backend";
import { LIMITS } from "@/client/limits";
import { withConnection } from "@/server/platform/connection";
import { startCluster, type TestCluster } from "../support/cluster";
import { eventually } from "../support/eventually";
import { TestPlayer } from "../support/player";
import { DUEL, newId } from "../support/server";

let cluster: TestCluster;
const players: TestPlayer[] = [];
beforeAll(async () => void (cluster = await startCluster({ MATCHWRIGHT_API_KEY: API_KEY })));
afterAll(async () => {
  for (const player of players) player.disconnect();
  await cluster?.stop();
});

const on = (node: number, route: string, body?: unknown) => api(cluster.nodes[node].url, route, body);
const sql = (text, values) =>
  withConnection(cluster.postgres.url, async (client) => (await client.query(text, values)).rows);

async function queue(config = {}, id = newId("queue")) {
  await on(0, `PUT /queues/${id}`, { config: { ...DUEL, readyCheck: { seconds: 600 }, ...config } });
  return id;
}

/** The token is minted by the node that the player does not connect to. */
async function playerOn(node: number, { id = newId("player"), ...profile } = {}) {
  await on(1 - node, `PUT /players/${id}`, profile);
  const { token } = await on(1 - node, `POST /players/${id}/tokens`);
  const player = new TestPlayer(id, cluster.nodes[node].url, token);
  players.push(player);
  await player.connect();
  return player;
}

async function meet(queueId, pair) {
  for (const player of pair) await player.must("queue:join", { queue: queueId });
  for (const player of pair) await player.reaches("ready_check");
  return pair[0].state.match.id;
}

async function ownerOf(queueId) {
  return eventually(async () => {
    const owns = await Promise.all(cluster.nodes.map((node) => node.owns(queueId)));
    expect(owns.filter(Boolean)).toHaveLength(1);
    return owns.indexOf(true);
  });
}

it("lets players on different nodes meet, see each other, chat and be kicked", async () => {
  const [a, b] = [await playerOn(0), await playerOn(1)];
  const matchId = await meet(await queue(), [a, b]);
  for (const player of [a, b]) await player.must("match:accept", { matchId });
  const { channel } = (await a.reaches("in_match")).match;
  for (const player of [a, b]) await player.must("channel:subscribe", { channels: [channel], presence: true });
  await expect
    .poll(() => a.received("presence"))
    .toContainEqual(expect.objectContaining({ playerId: b.id, occupancy: 2 }));
  await b.must("channel:publish", { channel, message: "good luck" });
  await expect.poll(() => a.received("message")).toMatchObject([{ message: "good luck", publisher: b.id }]);

  await on(0, `DELETE /channels/${channel}/members/${b.id}`);
  await b.reaches("idle");
  expect((await b.send("channel:publish", { channel, message: "wait" })).error.code).toBe("forbidden");
});

it("applies a rule edit made on the node that does not own the queue", async () => {
  const skill = (max) => ({ ...DUEL, rules: [{ id: "skill", type: "spread", attribute: "rating", max }] });
  const id = await queue(skill(10));
  const pair = [await playerOn(0), await playerOn(1, { ratings: { [id]: { rating: 1700 } } })];
  for (const player of pair) await player.must("queue:join", { queue: id });
  await expect.poll(() => pair[0].state.ticket.waitingOn).toContain("rating");
  await on(1 - (await ownerOf(id)), `PUT /queues/${id}`, { config: skill(200) });
  for (const player of pair) await player.reaches("ready_check");
});

it("holds a ban, a revoked token and a revoked grant on the other node", async () => {
  const [banned, revoked, reader] = [await playerOn(1), await playerOn(1), await playerOn(1)];
  await banned.must("queue:join", { queue: await queue() });
  await on(0, `PUT /players/${banned.id}/ban`, { reason: "Cheating" });
  expect((await banned.reaches("idle")).ban.reason).toBe("Cheating");

  await on(0, `DELETE /players/${revoked.id}/tokens`);
  await expect.poll(() => revoked.socket.connected).toBe(false);

  const grant = await on(0, "POST /grants", { channels: ["news"], players: [reader.id], permissions: ["read"] });
  await reader.must("channel:subscribe", { channels: ["news"] });
  await on(0, `DELETE /grants/${grant.id}`);
  await expect.poll(() => reader.received("access:lost")).toMatchObject([{ subscription: "news" }]);
});

it("holds a revoked key and a changed setting on the other node", async () => {
  const statusOf = async (path, options) => (await fetch(`${cluster.nodes[1].url}/api/v1${path}`, options)).status;
  const { id, key } = await on(0, "POST /keys", { name: "Game", scopes: ["view"] });
  const withKey = () => statusOf("/queues", { headers: { authorization: `Bearer ${key}` } });
  expect(await withKey()).toBe(200);
  await on(0, `DELETE /keys/${id}`);
  await expect.poll(withKey).toBe(401);

  await on(0, "PUT /settings", { guestPlay: false });
  await expect.poll(() => statusOf("/guests", { method: "POST", body: '{"name":"Guest"}' })).toBe(403);
});

it("counts a rate across nodes", async () => {
  const signIn = async (attempt) => {
    const body = JSON.stringify({ username: `nobody${attempt}`, password: "not-the-password" });
    const options = { method: "POST", headers: { "content-type": "application/json" }, body };
    return (await fetch(`${cluster.nodes[attempt % 2].url}/api/v1/accounts/sign-in`, options)).status;
  };
  const statuses = await Promise.all(
    Array.from({ length: LIMITS.signInsPerAddressPerMinute + 2 }, (_, n) => signIn(n)),
  );
  expect(statuses.filter((status) => status === 429)).toHaveLength(2);
});

it("moves a queue away from a frozen node, which books nobody twice when it wakes", async () => {
  const id = await queue();
  const owner = await ownerOf(id);
  const pair = [await playerOn(1 - owner), await playerOn(1 - owner)];
  cluster.nodes[owner].freeze();
  const matchId = await meet(id, pair).finally(() => cluster.nodes[owner].wake());
  await eventually(async () => expect(await cluster.nodes[owner].isReady()).toBe(true));
  expect(await ownerOf(id)).toBe(1 - owner);
  expect(await sql(`SELECT id FROM matches WHERE "queueId" = $1`, [id])).toEqual([{ id: matchId }]);
});

it.each(["SIGKILL", "SIGTERM"])("keeps tickets and excuses ready checks when a node gets %s", async (signal) => {
  const id = await queue();
  const owner = await ownerOf(id);
  const matchId = await meet(id, [await playerOn(owner), await playerOn(1 - owner)]);
  const waiter = await playerOn(owner);
  const { ticketId } = await waiter.must("queue:join", { queue: id });
  const { token } = waiter;

  expect(await cluster.nodes[owner].stop(signal)).toBe(signal === "SIGTERM" ? 0 : null);
  await expect.poll(() => sql("SELECT excused FROM matches WHERE id = $1", [matchId])).toEqual([{ excused: true }]);
  const back = new TestPlayer(waiter.id, cluster.nodes[1 - owner].url, token);
  players.push(back);
  expect((await back.connect()).ticket.id).toBe(ticketId);
  await cluster.nodes[owner].start();
  await (await playerOn(owner)).must("queue:join", { queue: id });
  await back.reaches("ready_check");
});

it("answers `unavailable` while the database is away, and recovers by itself", async () => {
  const id = await queue();
  const [a, b] = [await playerOn(0), await playerOn(1)];
  await a.must("queue:join", { queue: id });
  const administer = (statement) =>
    withConnection(cluster.postgres.url.replace("/matchwright?", "/postgres?"), (client) => client.query(statement));
  await administer("ALTER DATABASE matchwright ALLOW_CONNECTIONS false");
  try {
    await administer("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'matchwright'");
    await expect.poll(() => cluster.nodes[1].isReady()).toBe(false);
    expect((await b.send("queue:join", { queue: id })).error.code).toBe("unavailable");
    await expect(on(0, `GET /queues/${id}`)).rejects.toThrow("answered 503");
  } finally {
    await administer("ALTER DATABASE matchwright ALLOW_CONNECTIONS true");
  }
  await eventually(() => b.must("queue:join", { queue: id }));
  await a.reaches("ready_check");
});
