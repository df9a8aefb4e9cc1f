import { expect, test } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { serverForTests } from "@/tests/support/server";

const server = serverForTests();

const attributes = {
  style: { type: "choice", values: ["calm", "wild"], default: "calm", source: "player" },
  toxicity: { type: "number", default: 0, source: "profile" },
} as const;

async function play(queue, players, winner) {
  for (const player of players) await player.must("queue:join", { queue });
  const matchId = (await players[0].reaches("ready_check")).match.id;
  for (const player of players) await player.must("match:accept", { matchId });
  const { team } = (await winner.reaches("in_match")).match;
  await server.services.matches.reportAsServer(matchId, team === 0 ? [1, 2] : [2, 1]);
  await server.advance(1);
  return matchId;
}

test("the lobby shows anybody the open queues, and nothing of their rules or profile attributes", async () => {
  const rules = [
    { id: "polite", type: "atMost", attribute: "toxicity", value: 3 },
    { id: "ping", type: "latency", max: 80 },
  ];
  const queue = await server.queue({ name: "Arena", attributes, rules, guests: false, privateMatches: "unrated" });
  await (await server.player()).must("queue:join", { queue });
  const { status, body } = await server.api("GET", "/lobby", undefined, null);
  expect(status).toBe(200);
  expect(body.guestPlay).toBe(true);
  expect(body.queues.find(({ id }) => id === queue)).toMatchObject({
    name: "Arena",
    teams: [{ size: 1 }, { size: 1 }],
    attributes: [{ name: "style", type: "choice", values: ["calm", "wild"], default: "calm" }],
    waiting: 1,
    needsPings: true,
    guests: false,
    privateMatches: "unrated",
  });
  expect(JSON.stringify(body)).not.toMatch(/toxicity|polite/);
});

test("a player sees their own choices in their profile, and nothing that the game keeps there", async () => {
  await server.queue({ attributes });
  const { token, id } = await server.player({ attributes: { style: "wild", toxicity: 7, undeclared: "whale" } });
  const { body } = await server.api("GET", "/me", undefined, token);
  expect(body).toMatchObject({ id, state: { status: "idle" } });
  expect(body.attributes).toEqual({ style: "wild" });
  expect((await server.api("GET", "/me")).status).toBe(403);
});

test("a guest can change their name and nothing else; a game's player cannot", async () => {
  const guest = await server.player({ kind: "guest" });
  expect((await server.api("PUT", "/me", { name: " Ada " }, guest.token)).body.name).toBe("Ada");
  expect((await server.api("PUT", "/me", { name: "Ada", attributes: { toxicity: 0 } }, guest.token)).status).toBe(400);
  expect((await server.api("PUT", "/me", { name: "Ada" }, (await server.player()).token)).status).toBe(403);
});

test("history pages through the matches that were played, and leaves out a failed ready check", async () => {
  const queue = await server.queue({ cooldown: { seconds: [0] } });
  const { players, matchId } = await server.readyCheck(queue);
  for (const player of players) await player.must("match:decline", { matchId });
  const [me] = players;
  const other = await server.player({ name: "Rival" });
  const played = [await play(queue, [me, other], me), await play(queue, [me, other], other)];

  const first = (await server.api("GET", "/me/matches?limit=1", undefined, me.token)).body;
  const second = (await server.api("GET", `/me/matches?limit=1&cursor=${first.nextCursor}`, undefined, me.token)).body;
  expect([first.items[0].id, second.items[0].id, second.nextCursor]).toEqual([played[1], played[0], null]);
  const [win] = second.items;
  expect(win).toMatchObject({ queue, status: "finished", rating: { before: 1500, after: 1516 } });
  expect([win.ranks[win.team], win.teams[1 - win.team].players[0].name]).toEqual([1, "Rival"]);
  expect(JSON.stringify([first, second])).not.toContain(players[1].id);
  expect((await server.api("GET", "/me/matches?queue=5v5", undefined, me.token)).body.items).toEqual([]);
  expect((await server.api("GET", "/me/matches?cursor=x", undefined, me.token)).status).toBe(400);
});

test("a leaderboard ranks those who have played, shares ranks, and has bots only when asked", async () => {
  const queue = await server.queue();
  const entries = { top: 1900, tieA: 1700, tieB: 1700, robot: 2000, unplayed: 2500 };
  for (const [name, rating] of Object.entries(entries)) {
    const ratings = { [queue]: { rating, games: name === "unplayed" ? 0 : 3 } };
    await server.services.players.save(SYSTEM, name, { ratings, kind: name === "robot" ? "bot" : "game" });
  }
  const { token } = await server.player({ name: "last", ratings: { [queue]: { rating: 1200, games: 1 } } });
  const page = async (query) =>
    (await server.api("GET", `/queues/${queue}/leaderboard?${query}`, undefined, token)).body;
  const lines = ({ items }) => items.map(({ rank, name }) => `${rank} ${name}`);

  const first = await page("limit=2");
  const second = await page(`limit=2&cursor=${first.nextCursor}`);
  expect([...lines(first), ...lines(second), second.nextCursor]).toEqual(["1 top", "2 tieA", "2 tieB", "4 last", null]);
  expect(first.own).toMatchObject({ rank: 4, name: "last" });
  expect((await page("bots=true")).items[0]).toMatchObject({ rank: 1, name: "robot", bot: true });
  expect((await server.api("GET", "/queues/nowhere/leaderboard")).status).toBe(404);
});

test("a blocked player is kept out of one's matches until unblocked", async () => {
  const queue = await server.queue();
  const [me, pest] = [await server.player(), await server.player({ name: "Pest" })];
  const block = (method, id) => server.api(method, `/me/blocks/${id}`, undefined, me.token);
  expect((await block("PUT", pest.id)).body.blocked).toEqual([{ id: pest.id, name: "Pest" }]);
  expect([(await block("PUT", "nobody")).status, (await block("PUT", me.id)).status]).toEqual([404, 400]);
  for (const player of [me, pest]) await player.must("queue:join", { queue });
  await server.settle();
  expect(me.state.status).toBe("queued");
  expect((await block("DELETE", pest.id)).body.blocked).toEqual([]);
  await me.reaches("ready_check");
});
