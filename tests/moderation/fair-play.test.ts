import { expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { beat, ratingIn, startDuel } from "../support/ladder";
import { serverForTests } from "../support/server";

const server = serverForTests();

const LONG_AGO = "2000-01-01T00:00:00Z";

const duels = (config = {}) => server.queue({ readyCheck: false, ...config });
const voidWins = ({ id }, body = {}) => server.api("POST", `/players/${id}/wins/void`, { from: LONG_AGO, ...body });
const signsOf = async ({ id }) => (await server.api("GET", `/players/${id}/signs`)).body;

test("the signs count matches left, lost reports, and the most frequent opponent", async () => {
  const queue = await duels();
  const [cheat, friend, honest] = [await server.player(), await server.player({ name: "Fay" }), await server.player()];
  expect(await signsOf(cheat)).toMatchObject({ matches: 0, topOpponent: null });
  for (let game = 0; game < 3; game++) await beat(server, queue, cheat, friend);

  const lied = await startDuel(server, queue, cheat, honest);
  await cheat.must("match:report", { matchId: lied.matchId, ranks: lied.win });
  await honest.must("match:report", { matchId: lied.matchId, ranks: lied.loss });
  expect((await signsOf(cheat)).lostReports).toBe(0);
  await lied.finish(lied.loss);

  const quit = await startDuel(server, queue, cheat, honest);
  for (const player of [cheat, honest]) await player.must("match:leave", { matchId: quit.matchId });
  expect(await signsOf(cheat)).toEqual({
    matches: 5,
    left: 1,
    lostReports: 1,
    topOpponent: { id: friend.id, name: "Fay", matches: 3, share: 0.6 },
    allTime: { left: 1, lostReports: 1 },
  });
  expect(await signsOf(honest)).toMatchObject({ matches: 2, left: 0, lostReports: 0 });
  expect((await server.api("GET", "/players/nobody/signs")).status).toBe(404);
});

test.each(["elo", "glicko2", "openskill"])(
  "voiding a run of %s wins restores everyone exactly, once",
  async (system) => {
    const queue = await duels({ rating: { system } });
    const players = [await server.player(), await server.player(), await server.player()];
    const [cheat, ada, bob] = players;
    const ratings = () => Promise.all(players.map((player) => ratingIn(server, queue, player)));
    await beat(server, queue, ada, cheat);
    const drawn = await startDuel(server, queue, cheat, bob);
    await drawn.finish([1, 1]);
    const before = await ratings();
    const wins = [];
    for (const victim of [ada, bob, ada]) wins.unshift((await beat(server, queue, cheat, victim)).matchId);
    expect((await server.api("GET", `/players/${cheat.id}/wins?from=${LONG_AGO}`)).body.matchIds).toEqual(wins);

    const atOnce = await Promise.all([1, 2].map(() => voidWins(cheat, { note: "Aimbot" })));
    expect(atOnce.flatMap(({ body }) => body.matchIds).toSorted()).toEqual(wins.toSorted());
    expect((await voidWins(cheat)).body).toEqual({ voided: 0, matchIds: [], more: false });
    expect(await ratings()).toEqual(before);
    await expect.poll(() => bob.state.ratings[queue]).toBe(before[2].rating);

    const audit = async (query) => (await server.api("GET", `/audit?${query}`)).body.items;
    expect(await audit(`targetId=${cheat.id}&action=win.void`)).toHaveLength(3);
    expect(await audit(`targetId=${wins[0]}`)).toMatchObject([{ action: "result.void", note: "Aimbot" }]);
  },
);

test("voiding keeps to its range and queue, and leaves the opponent's later results", async () => {
  const [queue, other] = [await duels(), await duels()];
  const [cheat, ada, bob] = [await server.player(), await server.player(), await server.player()];
  const soon = () => new Date(server.clock.now().getTime() + 500).toISOString();
  await beat(server, queue, cheat, await server.player());
  const from = soon();
  const { matchId } = await beat(server, queue, cheat, ada);
  await beat(server, other, cheat, ada);
  const to = soon();
  await beat(server, queue, cheat, bob);
  const lost = 1500 - (await ratingIn(server, queue, ada)).rating;
  await beat(server, queue, ada, bob);
  const { rating } = await ratingIn(server, queue, ada);

  expect((await voidWins(cheat, { from, to, queue })).body).toEqual({ voided: 1, matchIds: [matchId], more: false });
  expect(await ratingIn(server, queue, ada)).toMatchObject({ rating: expect.closeTo(rating + lost, 9), games: 1 });
});

test("one action voids a bounded number of wins, and the next takes the rest", async () => {
  const [cheat, ada] = [await server.player(), await server.player()];
  const { matchId } = await beat(server, await duels(), cheat, ada);
  for (const [table, id] of [
    ["matches", "id"],
    ["seats", "matchId"],
  ]) {
    await server.database.pool.query(
      `INSERT INTO ${table} SELECT copy.* FROM ${table} original, generate_series(1, $2) n,
         jsonb_populate_record(original, jsonb_build_object('${id}', $1::text || n)) copy WHERE original."${id}" = $1`,
      [matchId, LIMITS.winsVoidedAtOnce],
    );
  }
  expect((await voidWins(cheat)).body).toMatchObject({ voided: LIMITS.winsVoidedAtOnce, more: true });
  expect((await voidWins(cheat)).body).toMatchObject({ voided: 1, more: false });
});

test("a request that could void the wrong wins is refused", async () => {
  const cheat = await server.player();
  const refusal = async (player, body) => (await voidWins(player, body)).body.error;
  expect(await refusal(cheat, { from: undefined })).toMatchObject({ code: "invalid" });
  expect((await refusal(cheat, { to: LONG_AGO })).message).toContain("must be later than from");
  expect((await refusal(cheat, { queueId: "duel" })).message).toContain("queueId");
  expect(await refusal(cheat, { queue: "nowhere" })).toMatchObject({ code: "not_found" });
  expect(await refusal({ id: "nobody" }, {})).toMatchObject({ code: "not_found" });
});
