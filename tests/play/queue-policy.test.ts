import { expect, it } from "vitest";
import { serverForTests } from "../support/server";

const server = serverForTests();
const CODE = { code: "friends" };

/** Two new players meet, and the first team wins. */
async function play(queue: string, { filters = {}, byBackend = false, kinds = ["game", "game"] } = {}) {
  const players = await Promise.all(kinds.map((kind) => server.player({ kind })));
  for (const player of players) {
    if (byBackend) await server.api("POST", "/tickets", { queue, players: [{ id: player.id }], filters });
    else await player.must("queue:join", { queue, filters });
  }
  await server.settle();
  const { id: matchId, rated, private: isPrivate } = (await players[0].reaches("ready_check")).match;
  for (const player of players) await player.must("match:accept", { matchId });
  const { body } = await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  expect(body).toMatchObject({ status: "finished", rated, private: isPrivate });
  const moved = await server.database.prisma.rating.count({ where: { playerId: { in: players.map(({ id }) => id) } } });
  expect(moved).toBe(rated ? 2 : 0);
  return { rated, private: isPrivate };
}

const UNRATED = { privateMatches: "unrated" };

it.each([
  ["players' code, by default", {}, { filters: CODE }, true, true],
  ["players' code", UNRATED, { filters: CODE }, false, true],
  ["players' code that is a range", UNRATED, { filters: { pin: { min: 7, max: 7 } } }, false, true],
  ["filter on an attribute", UNRATED, { filters: { rating: { min: 1000 } } }, true, false],
  ["backend's code", { privateMatches: "refused" }, { filters: CODE, byBackend: true }, true, false],
  ["queue without ratings", { rating: { system: "none" } }, {}, false, false],
  ["bot and a person", {}, { kinds: ["bot", "game"] }, false, false],
  ["bot and a person, where only the server reports", { results: "server" }, { kinds: ["bot", "game"] }, true, false],
  ["pair of bots", {}, { kinds: ["bot", "bot"] }, true, false],
])("rates and marks a match with a %s", async (_, config, how, rated, isPrivate) => {
  expect(await play(await server.queue(config), how)).toEqual({ rated, private: isPrivate });
});

it("does not rate a private match in ranked-1v1", async () => {
  expect(await play("ranked-1v1", { filters: CODE })).toEqual({ rated: false, private: true });
});

it("refuses a code where the queue says so, also on a ticket that waits already", async () => {
  const [queue, player] = [await server.queue({ privateMatches: "refused" }), await server.player()];
  const withCode = async () => (await player.send("queue:join", { queue, filters: CODE })).error.code;
  expect(await withCode()).toBe("forbidden");
  await player.must("queue:join", { queue });
  expect(await withCode()).toBe("forbidden");
});

it.each([false, true])("keeps out a guest (as a bot: %s), alone, in a party or on a backend's ticket", async (bot) => {
  const queue = await server.queue({ guests: false, teams: [{ name: "side", count: 2, size: 2 }] });
  const { playerId } = (await server.api("POST", "/guests", { name: "Visitor", bot }, null)).body;
  const [guest, leader] = [await server.connect(playerId), await server.player()];
  const refusal = { code: "forbidden", playerId };
  expect((await guest.send("queue:join", { queue })).error).toMatchObject(refusal);
  expect((await server.api("POST", "/tickets", { queue, players: [{ id: playerId }] })).status).toBe(403);
  await guest.must("party:join", { code: (await leader.must("party:create")).code });
  expect((await leader.send("queue:join", { queue })).error).toMatchObject(refusal);
  await guest.must("party:leave");
  await leader.must("queue:join", { queue });
});
