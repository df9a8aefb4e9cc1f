import { beforeAll, describe, expect, it } from "vitest";
import { DUEL, newId, serverForTests } from "../support/server";
import { staffMember } from "../support/staff";

const server = serverForTests();

let viewer: Awaited<ReturnType<typeof staffMember>>;
beforeAll(async () => void (viewer = await staffMember(server, "viewer")));

async function enter(queue: string, name: string, rating: number, latencies = {}) {
  const id = newId("player");
  await server.api("PUT", `/players/${id}`, { name, ratings: { [queue]: { rating } } });
  const { body } = await server.api("POST", "/tickets", { queue, players: [{ id, latencies }] });
  await server.advance(1);
  return body.id as string;
}

describe("a queue's waiting tickets", () => {
  let id: string;
  beforeAll(async () => {
    id = await server.queue({ paused: true, attributes: { mode: { type: "text", default: "classic" } } });
    await server.api("DELETE", `/tickets/${await enter(id, "Gone", 900)}`);
    await enter(id, "Ann 100%", 1410, { eu: 20, us: 110 });
    await enter(id, "Bea", 1420, { eu: 100, us: 9 });
    await enter(id, "Annika", 1990, { eu: 30 });
    const { body: bot } = await server.api("POST", "/guests", { name: "Robo", bot: true });
    await server.api("POST", "/tickets", { queue: id, players: [{ id: bot.playerId }] });
  });

  const list = async (input: object) => (await viewer.call("queueViews.tickets", { id, ...input })).data;
  const names = ({ items }: any) => items.map((ticket: any) => ticket.players[0].name);

  it("are listed by the longest wait, in pages, with the attributes that the rules read", async () => {
    const first = await list({ limit: 3 });
    expect(names(first)).toEqual(["Ann 100%", "Bea", "Annika"]);
    expect(first.items[0].players[0]).toMatchObject({ rating: 1410, attributes: { mode: "classic" } });
    expect(names(await list({ cursor: first.nextCursor }))).toEqual(["Robo"]);
    expect((await viewer.call("queueViews.tickets", { id, cursor: "nonsense" })).error.code).toBe("invalid");
  });

  it("are searched by name, and filtered by being bots", async () => {
    expect(names(await list({ search: "aNN" }))).toEqual(["Ann 100%", "Annika"]);
    expect(names(await list({ search: "%" }))).toEqual(["Ann 100%"]);
    expect(names(await list({ bots: true }))).toEqual(["Robo"]);
    expect(names(await list({ bots: false }))).toHaveLength(3);
  });

  it("are counted by rating band and by the region of their lowest ping", async () => {
    const { data } = await viewer.call("queueViews.pool", { id });
    expect(data).toMatchObject({ tickets: 4, queued: 4, longestWaitSeconds: 3 });
    expect(data.shape.ratings.filter(({ people, bots }: any) => people + bots > 0)).toEqual([
      { from: 1400, to: 1425, people: 2, bots: 0 },
      { from: 1500, to: 1525, people: 0, bots: 1 },
      { from: 1975, to: 2000, people: 1, bots: 0 },
    ]);
    expect(data.shape.regions).toEqual([
      { region: "eu", players: 2 },
      { region: null, players: 1 },
      { region: "us", players: 1 },
    ]);
  });
});

describe("checking a draft", () => {
  it("names each wrong field by its path, and nothing in a right one", async () => {
    const faults = async (config: unknown) => (await viewer.call("queueViews.check", { config })).data.faults;
    const rules = [
      { id: "skill", type: "spread", attribute: "rating", max: 1, expand: [{ afterSeconds: 5, max: -1 }] },
    ];
    expect(await faults({ ...DUEL, rules })).toEqual([
      { path: "rules[0].expand[0].max", message: "must be 0 or more" },
    ]);
    expect(await faults(7)).toHaveLength(1);
    expect(await faults(DUEL)).toEqual([]);
  });
});

describe("a queue's versions", () => {
  it("keep author and note, and a rollback is one more version", async () => {
    const operator = await staffMember(server, "operator");
    const id = await server.queue();
    await operator.call("queues.save", { id, config: { ...DUEL, maxWaitSeconds: 60 }, note: "Shorter" });

    const restore = (ifVersion: number) => server.api("POST", `/queues/${id}/versions/1/restore`, { ifVersion });
    expect((await restore(1)).body.error.code).toBe("conflict");
    expect((await restore(2)).body).toMatchObject({ version: 3, note: "Rolled back to version 1" });
    expect((await server.api("GET", `/queues/${id}`)).body.config).toEqual(DUEL);

    const { body: page } = await server.api("GET", `/queues/${id}/versions?limit=2`);
    expect(page.items[1]).toMatchObject({
      version: 2,
      note: "Shorter",
      author: { kind: "staff", name: operator.name },
    });
    expect((await server.api("GET", `/queues/${id}/versions?cursor=${page.nextCursor}`)).body.items).toMatchObject([
      { version: 1 },
    ]);
    expect((await server.api("GET", `/queues/${id}/versions/2`)).body.config.maxWaitSeconds).toBe(60);
    expect((await server.api("GET", `/queues/${id}/versions/9`)).status).toBe(404);
    expect((await server.api("GET", "/queues/nowhere/versions")).status).toBe(404);
  });

  it("cannot bring back an allocator's address for an operator", async () => {
    const operator = await staffMember(server, "operator");
    const id = await server.queue({ session: { provider: "webhook", url: `${server.url}/healthz` } });
    await operator.call("queues.save", { id, config: DUEL });
    expect((await operator.call("queueVersions.restore", { id, version: 1 })).error.code).toBe("forbidden");
  });
});
