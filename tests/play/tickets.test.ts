import { describe, expect, it } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { readPool } from "@/server/features/matcher/pool-rows";
import { QueuePool } from "@/server/features/matcher/queue-pool";
import { openMatch } from "@/server/features/play/matches/ready-check-steps";
import { DUEL, newId, serverForTests } from "../support/server";

const server = serverForTests();

const skill = (max, expand = []) => ({ id: "skill", type: "spread", attribute: "rating", max, expand });
const rated = (queue, rating) => server.player({ ratings: { [queue]: { rating } } });
const statusOf = async (player) => (await server.services.players.get(player.id, SYSTEM)).state.status;

async function waiting(queue, player, extras = {}) {
  await player.must("queue:join", { queue, ...extras });
  await server.settle();
  return player;
}

describe("joining", () => {
  it("makes one ticket for two tabs and a retry, and shows it in both", async () => {
    const queue = await server.queue();
    const tab = await server.player();
    const otherTab = await server.connect(tab.id);
    const answers = await Promise.all([tab, otherTab, tab].map((one) => one.must("queue:join", { queue })));
    expect(new Set(answers.map(({ ticketId }) => ticketId)).size).toBe(1);
    for (const one of [tab, otherTab]) expect((await one.reaches("queued")).ticket.id).toBe(answers[0].ticketId);
    expect(await server.database.prisma.ticket.count({ where: { queueId: queue } })).toBe(1);
    expect((await tab.send("queue:join", { queue: "casual-1v1" })).error.code).toBe("conflict");
  });

  it("names what is wrong", async () => {
    const queue = await server.queue({
      attributes: {
        style: { type: "choice", values: ["calm", "wild"], source: "player" },
        trust: { type: "number", source: "profile" },
      },
    });
    const player = await server.player();
    const refusal = async (extras) => (await player.send("queue:join", { queue, ...extras })).error;
    expect(await refusal({ queue: "nowhere" })).toEqual({ code: "not_found", message: 'There is no queue "nowhere".' });
    expect((await refusal({ attributes: { style: "odd" } })).message).toMatch(/attributes\.style.*calm/);
    expect((await refusal({ attributes: { trust: 9 } })).code).toBe("forbidden");
    expect((await refusal({ attributes: { rating: 3000 } })).code).toBe("forbidden");
    expect((await refusal({ latencies: { eu: -1 } })).message).toContain("latencies.eu");
    expect(player.state.status).toBe("idle");
  });

  it("is refused by a draining queue, which still matches those who wait", async () => {
    const queue = await server.queue({ paused: true });
    const [a, b] = [await waiting(queue, await server.player()), await waiting(queue, await server.player())];
    await expect.poll(() => a.state.ticket.waitingOn).toContain("paused");
    await server.services.queues.setStatus(SYSTEM, queue, "draining");
    expect((await (await server.player()).send("queue:join", { queue })).error.code).toBe("conflict");
    await server.queue({}, queue);
    expect((await a.reaches("ready_check")).match.id).toBe((await b.reaches("ready_check")).match.id);
  });

  it("ends when the queue is archived, or the wait is too long", async () => {
    const [closing, slow] = [await server.queue(), await server.queue({ maxWaitSeconds: 20 })];
    const [a, b] = [await waiting(closing, await server.player()), await waiting(slow, await server.player())];
    await server.services.queues.setStatus(SYSTEM, closing, "archived");
    await server.advance(19);
    expect((await a.reaches("idle")).notice.message).toBe("The queue was closed.");
    expect(await statusOf(b)).toBe("queued");
    await server.advance(1);
    expect((await b.reaches("idle")).notice.kind).toBe("ticket_expired");
  });
});

describe("a waiting ticket", () => {
  it("has widened its range while the queue was empty", async () => {
    const queue = await server.queue({ rules: [skill(100, [{ afterSeconds: 30, max: 400 }])] });
    const a = await waiting(queue, await rated(queue, 1500));
    await server.advance(60);
    const b = await waiting(queue, await rated(queue, 1800));
    expect((await a.reaches("ready_check")).match.id).toBe((await b.reaches("ready_check")).match.id);
  });

  it("is told why it waits, and gets a saved edit at the next pass", async () => {
    const queue = await server.queue({ rules: [skill(100, [{ afterSeconds: 30, max: 150 }])] });
    const a = await waiting(queue, await rated(queue, 1500));
    await waiting(queue, await rated(queue, 1800));
    await expect.poll(() => a.state.ticket.waitingOn).toMatch(/rating.*in 30 s\.$/);
    const { body } = await server.api("GET", `/tickets/${a.state.ticket.id}/explain`);
    const relaxesAt = new Date(Date.parse(a.state.ticket.since) + 30_000).toISOString();
    expect(body.rules).toMatchObject([{ id: "skill", excluded: 1, relaxesAt }]);

    const edit = { config: { ...DUEL, rules: [skill(300)] }, ifVersion: 1 };
    expect((await server.api("PUT", `/queues/${queue}`, edit)).body).toMatchObject({ version: 2, config: edit.config });
    const { match } = await a.reaches("ready_check");
    expect(await server.services.matches.get(match.id)).toMatchObject({ queueVersion: 2, quality: { ratingGap: 300 } });
    expect(await server.api("PUT", `/queues/${queue}`, edit)).toMatchObject({
      status: 409,
      body: { error: { code: "conflict" } },
    });
  });

  it("gets a change to its player's profile", async () => {
    const queue = await server.queue({
      attributes: { toxicity: { type: "choice", values: ["low", "high"], default: "low", source: "profile" } },
      rules: [{ id: "conduct", type: "atMost", attribute: "toxicity", value: "low" }],
    });
    const rude = await waiting(queue, await server.player({ attributes: { toxicity: "high", clan: "owls" } }));
    await waiting(queue, await server.player());
    expect(await statusOf(rude)).toBe("queued");
    expect(JSON.stringify(rude.received("state"))).not.toContain("toxicity");
    const { body } = await server.api("PUT", `/players/${rude.id}`, { attributes: { toxicity: "low" } });
    expect(body.attributes).toEqual({ toxicity: "low", clan: "owls" });
    await rude.reaches("ready_check");
  });

  it("meets only those who pass its filters and its block list", async () => {
    const queue = await server.queue();
    const [a, blocked, stranger, friend] = await Promise.all([1, 2, 3, 4].map(() => server.player()));
    await server.api("PUT", `/players/${a.id}/blocks/${blocked.id}`);
    await server.api("PUT", `/players/${friend.id}/blocks/${blocked.id}`);
    const filters = { quest: "fellowship" };
    await waiting(queue, a, { filters });
    await waiting(queue, blocked, { filters });
    await waiting(queue, stranger);
    expect(await Promise.all([a, blocked, stranger].map(statusOf))).toEqual(["queued", "queued", "queued"]);
    await waiting(queue, friend, { filters });
    expect((await a.reaches("ready_check")).match.id).toBe((await friend.reaches("ready_check")).match.id);
  });

  it("starts short after the set time, and until then says what it waits for", async () => {
    const queue = await server.queue({ teams: [{ name: "crew", size: 4, minSize: 2 }], startShortAfterSeconds: 20 });
    const players = [await waiting(queue, await server.player()), await waiting(queue, await server.player())];
    for (const player of players) await expect.poll(() => player.state.ticket.waitingOn).toMatch(/2 more.*in 20 s/);
    await server.advance(20);
    expect((await players[0].reaches("ready_check")).match.size).toBe(2);
  });

  it("avoids a rematch, and estimates its wait from recent matches", async () => {
    const queue = await server.queue({ rules: [{ id: "fresh", type: "noRematch", seconds: 60 }] });
    const { players, matchId } = await server.match(queue);
    await server.services.matches.reportAsServer(matchId, [1, 2]);
    for (const player of players) await waiting(queue, player);
    await server.settle();
    await expect.poll(() => players[0].state.ticket.estimatedWaitSeconds).toBe(1);
    await server.advance(59);
    expect(await statusOf(players[0])).toBe("queued");
    await expect.poll(() => players[0].state.ticket.estimatedWaitSeconds).toBeNull();
    await server.advance(2);
    await players[0].reaches("ready_check");
  });

  it.each([
    ["is cancelled", (player) => player.must("queue:leave")],
    ["changes", (player) => server.services.players.save(SYSTEM, player.id, { attributes: { mood: "grim" } })],
  ])("is not matched if it %s between a pass's start and its commit", async (_, interfere) => {
    const { catalog, database, store } = server.services;
    const queue = await server.queue({ paused: true });
    const [a, b] = [await waiting(queue, await server.player()), await waiting(queue, await server.player())];
    const pool = new QueuePool(catalog.get(queue));
    pool.load(JSON.parse(await readPool(database.pool, catalog.get(queue), server.clock.now(), null)), null, 0);
    const [offer] = pool.pass(server.clock.now().getTime());
    await interfere(a);
    expect(await store.run({ players: [a.id, b.id] }, (work) => openMatch(work, offer))).toBeNull();
    expect(await statusOf(b)).toBe("queued");
    expect(await database.prisma.match.count({ where: { queueId: queue } })).toBe(0);
  });
});

describe("a backend", () => {
  it("takes players from ticket to result with no socket", async () => {
    const queue = await server.queue({ rules: [{ id: "ping", type: "latency", max: 80 }] });
    const ids = [newId("steam:1|a@b"), newId("steam:2|a@b")];
    const tickets = [];
    for (const id of ids) {
      await server.api("PUT", `/players/${encodeURIComponent(id)}`, {});
      const request = { queue, players: [{ id, latencies: { eu: 30, us: 70 } }] };
      tickets.push((await server.api("POST", "/tickets", request)).body);
    }
    expect(tickets[0]).toMatchObject({ status: "waiting", matchId: null });
    await server.settle();
    const { matchId } = (await server.api("GET", `/tickets/${tickets[0].id}`)).body;
    for (const playerId of ids) await server.api("POST", `/matches/${matchId}/answers`, { playerId, accept: true });
    const match = (await server.api("GET", `/matches/${matchId}`)).body;
    expect(match).toMatchObject({ status: "confirmed", region: "eu", session: { provider: "local" } });
    expect((await server.api("POST", `/matches/${matchId}/start`)).body.status).toBe("active");
    await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
    const winner = (await server.api("GET", `/players/${encodeURIComponent(match.teams[0].players[0].id)}`)).body;
    expect(winner).toMatchObject({ ratings: { [queue]: { rating: 1516, games: 1 } }, state: { status: "idle" } });
  });

  it("cancels a ticket, and may say so twice", async () => {
    const { id } = await server.player();
    const ticket = (await server.api("POST", "/tickets", { queue: await server.queue(), players: [{ id }] })).body;
    expect((await server.api("DELETE", `/tickets/${ticket.id}`)).body.status).toBe("cancelled");
    expect((await server.api("DELETE", `/tickets/${ticket.id}`)).body.status).toBe("cancelled");
  });
});
