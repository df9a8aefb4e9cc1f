import { expect, test } from "vitest";
import { beat, ratingIn } from "../support/ladder";
import { serverForTests } from "../support/server";

const server = serverForTests();
const DAY = 86_400;

test("a match that starts lopsided counts for little", async () => {
  const teams = [{ name: "side", count: 2, size: 3, minSize: 1 }];
  const queue = await server.queue({ teams, readyCheck: false, startShortAfterSeconds: 0 });
  const players = await Promise.all([1, 2, 3, 4].map(() => server.player()));
  for (const side of [players.slice(0, 3), players.slice(3)]) {
    await server.api("POST", "/tickets", { queue, players: side.map(({ id }) => ({ id })) });
  }
  const { match } = await players[0].reaches("in_match");
  await server.api("POST", `/matches/${match.id}/result`, { ranks: match.team === 0 ? [1, 2] : [2, 1] });
  expect((await ratingIn(server, queue, players[0])).rating).toBeCloseTo(1500 + 16 / 9, 9);
  expect((await ratingIn(server, queue, players[3])).rating).toBeCloseTo(1500 - 16 / 9, 9);
});

test.each(["glicko2", "openskill"] as const)(
  "time away widens a %s deviation, and corrections are exact",
  async (system) => {
    const queue = await server.queue({ readyCheck: false, rating: { system, deviationPerDay: 20 } });
    const ratings = { [queue]: { rating: 1600, deviation: 60, games: 50 } };
    const [ada, bob] = [await server.player({ ratings }), await server.player({ ratings })];
    const rating = () => ratingIn(server, queue, ada);
    const stored = () => server.database.prisma.rating.findMany({ where: { playerId: ada.id } });
    await server.advance(16 * DAY);
    expect(await rating()).toMatchObject({ rating: 1600, deviation: 100 });

    const before = await stored();
    const { matchId, win, loss } = await beat(server, queue, ada, bob);
    const [after, { deviation }] = [await stored(), await rating()];
    expect(deviation).toBeGreaterThan(90);
    expect(deviation).toBeLessThan(100);

    await server.advance(30 * DAY);
    expect((await rating()).deviation).toBeCloseTo(Math.sqrt(deviation ** 2 + 30 * 20 ** 2), 6);
    await server.api("PUT", `/matches/${matchId}/result`, { ranks: loss });
    expect((await rating()).rating).toBeLessThan(1600);
    await server.api("PUT", `/matches/${matchId}/result`, { ranks: win });
    expect(await stored()).toEqual(after);
    await server.api("DELETE", `/matches/${matchId}/result`);
    expect(await stored()).toEqual(before);
  },
);

test("a result that was stored without the time of its match is undone exactly", async () => {
  const queue = await server.queue({ readyCheck: false, rating: { system: "glicko2", deviationPerDay: 20 } });
  const [ada, bob] = [await server.player(), await server.player()];
  const { matchId } = await beat(server, queue, ada, bob);
  const { pool } = server.database;
  await pool.query(`UPDATE ratings SET "playedAt" = NULL WHERE "queueId" = $1`, [queue]);
  await pool.query(`UPDATE rating_changes SET after = after - 'playedAtMs' WHERE "matchId" = $1`, [matchId]);
  await server.api("DELETE", `/matches/${matchId}/result`);
  expect(await ratingIn(server, queue, ada)).toMatchObject({ rating: 1500, deviation: 350, games: 0 });
});

test("a banned player is off the leaderboard and out of others' ranks until the ban ends", async () => {
  const queue = await server.queue();
  const ranked = (name, rating) => server.player({ name, ratings: { [queue]: { rating, games: 1 } } });
  const players = [await ranked("a", 1900), await ranked("b", 1800), await ranked("c", 1700)];
  const [forGood, forAnHour, muted] = players;
  const board = async ({ token }) => {
    const { items, own } = (await server.api("GET", `/queues/${queue}/leaderboard`, undefined, token)).body;
    return [items.map(({ rank, name }) => rank + name).join(), own?.rank];
  };
  await server.api("PUT", `/players/${forGood.id}/ban`, { reason: "Aimbot" });
  await server.api("PUT", `/players/${forAnHour.id}/ban`, { reason: "Griefing", durationMinutes: 60 });
  await server.api("PUT", `/players/${muted.id}/mute`, { reason: "Spam" });
  expect(await board(muted)).toEqual(["1c", 1]);
  expect(await board(forGood)).toEqual(["1c", undefined]);
  await server.advance(3600);
  expect(await board(muted)).toEqual(["1b,2c", 2]);
  await server.api("DELETE", `/players/${forGood.id}/ban`);
  expect(await board(muted)).toEqual(["1a,2b,3c", 3]);
});

test("a player's history says which matches were unrated", async () => {
  const [ada, bob] = [await server.player(), await server.player()];
  for (const system of ["elo", "none"] as const) {
    await beat(server, await server.queue({ readyCheck: false, rating: { system } }), ada, bob);
  }
  expect((await server.api("GET", "/me/matches", undefined, ada.token)).body.items).toMatchObject([
    { rated: false, private: false, rating: null },
    { rated: true, private: false, rating: { after: 1516 } },
  ]);
});
