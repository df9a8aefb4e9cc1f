import { describe, expect, it } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();
const [WIN, LOSS] = [
  [1, 2],
  [2, 1],
];
const teamsOf = (size: number) => [{ name: "side", count: 2, size }];
const view = (matchId: string) => server.services.matches.get(matchId);
const seats = async (matchId: string) => (await view(matchId)).teams.flatMap(({ players }) => players);
const after = async (matchId: string) => (await seats(matchId)).map(({ ratingChange }) => ratingChange?.after);
const seatOf = async (matchId: string, { id }) => (await seats(matchId)).find((seat) => seat.id === id);
const inSeconds = (seconds: number) => new Date(server.clock.now().getTime() + seconds * 1000).toISOString();

describe("a report that nobody contests", () => {
  it("stands once the loser has left and had their time, and reaches a winner who has moved on", async () => {
    const queue = await server.queue({ name: "Duel" });
    const { players, matchId } = await server.match(queue);
    const [winner, loser] = players;
    await loser.must("match:leave", { matchId });
    await expect.poll(() => winner.state.match.alone).toBe(true);
    await winner.must("match:report", { matchId, ranks: WIN });
    await expect.poll(() => winner.state.match.reportStands).toEqual({ ranks: WIN, at: inSeconds(60) });
    await server.advance(30);
    await winner.must("queue:join", { queue });
    await server.advance(29);
    expect((await view(matchId)).status).toBe("confirmed");
    await server.advance(1);
    expect(await after(matchId)).toEqual([1516, 1484]);
    await expect
      .poll(() => winner.state.resultNotices)
      .toMatchObject([{ kind: "decided", matchId, message: "Your match in Duel counts as a win (rating +16)." }]);
    expect(winner.state.status).toBe("queued");
  });

  it("stands at once without a grace time, also when the loser leaves last", async () => {
    const { players, matchId } = await server.match(await server.queue({ reportGraceSeconds: 0 }));
    await players[0].must("match:report", { matchId, ranks: WIN });
    await players[1].must("match:leave", { matchId });
    expect((await players[0].reaches("idle")).lastResult.rating.after).toBe(1516);
  });

  it.each(["players", "majority"])("stands at the end against losers who close the tab, by %s", async (results) => {
    const queue = await server.queue({ teams: teamsOf(2), results, maxMatchSeconds: 500 });
    const { players, matchId } = await server.match(queue, 4);
    for (const loser of players.slice(2)) loser.disconnect();
    await players[0].must("match:report", { matchId, ranks: WIN });
    await server.advance(499);
    expect((await view(matchId)).status).toBe("confirmed");
    await server.advance(1);
    expect(await after(matchId)).toEqual([1516, 1516, 1484, 1484]);
  });

  it("does not stand sooner because its author left", async () => {
    const { players, matchId } = await server.match(await server.queue());
    await players[1].must("match:report", { matchId, ranks: LOSS });
    await players[1].must("match:leave", { matchId });
    await server.advance(600);
    await players[0].must("match:report", { matchId, ranks: WIN });
    expect((await view(matchId)).status).toBe("disputed");
  });

  it("does not stand when a punished leaver makes it after the other has given up", async () => {
    const { players, matchId } = await server.match(await server.queue({ punishLeavers: true, maxMatchSeconds: 100 }));
    for (const player of players) await player.must("match:leave", { matchId });
    await players[0].must("match:report", { matchId, ranks: WIN });
    await server.advance(100);
    expect((await view(matchId)).endReason).toBe("expired");
  });
});

describe("when one of six lies first", () => {
  async function play(results) {
    const { players, matchId } = await server.match(await server.queue({ teams: teamsOf(3), results }), 6);
    const liar = players[5];
    await liar.must("match:report", { matchId, ranks: LOSS });
    for (const player of players.slice(0, 5)) await player.must("match:report", { matchId, ranks: WIN });
    expect((await seats(matchId)).filter(({ report, reportedAt }) => report && reportedAt)).toHaveLength(6);
    const count = async (flag) => (await seats(matchId)).filter((seat) => seat[flag]).length;
    return { matchId, liar, count };
  }

  it("the majority decides", async () => {
    const { matchId, liar, count } = await play("majority");
    expect(await view(matchId)).toMatchObject({ status: "finished", ranks: WIN });
    expect([await count("reportLate"), await count("reportLost")]).toEqual([1, 1]);
    expect((await seatOf(matchId, liar)).reportLost).toBe(true);
  });

  it("a dispute keeps the late reports, and its settlement marks who was wrong", async () => {
    const { matchId, count } = await play("players");
    expect([(await view(matchId)).status, await count("reportLate")]).toEqual(["disputed", 4]);
    await server.api("PUT", `/matches/${matchId}/result`, { ranks: WIN });
    expect(await count("reportLost")).toBe(1);
    await server.api("PUT", `/matches/${matchId}/result`, { ranks: LOSS });
    expect(await count("reportLost")).toBe(5);
  });
});

it("makes a dispute of reports that have no majority at the end", async () => {
  const queue = await server.queue({ teams: teamsOf(2), results: "majority", maxMatchSeconds: 100 });
  const { players, matchId } = await server.match(queue, 4);
  await players[0].must("match:report", { matchId, ranks: WIN });
  await players[2].must("match:report", { matchId, ranks: LOSS });
  expect((await view(matchId)).status).toBe("confirmed");
  await server.advance(100);
  expect((await view(matchId)).status).toBe("disputed");
});

it("keeps a report that differs from the result, and says that it changed nothing", async () => {
  const { players, matchId } = await server.match(await server.queue());
  await server.api("POST", `/matches/${matchId}/result`, { ranks: WIN });
  const report = async () => (await players[1].send("match:report", { matchId, ranks: LOSS })).error.code;
  expect([await report(), await report()]).toEqual(["conflict", "conflict"]);
  expect(await seatOf(matchId, players[1])).toMatchObject({ report: LOSS, reportLate: true, reportLost: true });
});

it.each([
  ["banned", "ban report"],
  ["kicked", "kick report"],
  ["named as a leaver", "abandon report"],
  ["banned after leaving", "leave ban report"],
  ["banned after reporting", "report ban"],
])("gives no say to a player who is %s", async (_, steps) => {
  const { players, matchId } = await server.match(await server.queue());
  const [honest, cheat] = players;
  const answers = [];
  const take = {
    ban: () => server.api("PUT", `/players/${cheat.id}/ban`, { reason: "Aimbot" }),
    kick: () => server.api("DELETE", `/matches/${matchId}/players/${cheat.id}`),
    abandon: () => server.api("DELETE", `/matches/${matchId}/players/${cheat.id}?abandoned=true`),
    leave: () => cheat.must("match:leave", { matchId }),
    report: async () => answers.push((await cheat.send("match:report", { matchId, ranks: LOSS })).error?.code),
  };
  for (const step of steps.split(" ")) await take[step]();
  expect(answers).toEqual([steps.endsWith("report") ? "forbidden" : undefined]);
  await honest.must("match:report", { matchId, ranks: WIN });
  await server.advance(60);
  expect(await after(matchId)).toEqual([1516, 1484]);
});

it("lets a party queue again once each of its members has reported", async () => {
  const queue = await server.queue({ teams: teamsOf(2), punishLeavers: true });
  const { players, matchId } = await server.match(queue, 4);
  const { code } = await players[0].must("party:create");
  await players[1].must("party:join", { code });
  await players[0].must("match:report", { matchId, ranks: WIN });
  expect((await players[0].send("queue:join", { queue })).error).toMatchObject({ playerId: players[1].id });
  expect((await seatOf(matchId, players[0])).left).toBe(false);
  await players[1].must("match:report", { matchId, ranks: WIN });
  await players[0].must("queue:join", { queue });
  expect((await players[1].reaches("queued")).cooldown).toBeUndefined();
});

it("tells a player of a changed result after they have moved on and been away, for a week", async () => {
  const queue = await server.queue({ name: "Duel" });
  const { players, matchId } = await server.match(queue);
  const [, player] = players;
  await server.api("POST", `/matches/${matchId}/result`, { ranks: WIN });
  expect((await player.reaches("idle")).resultNotices).toBeUndefined();
  await player.must("queue:join", { queue });
  player.disconnect();
  await server.api("PUT", `/matches/${matchId}/result`, { ranks: LOSS });
  expect((await player.connect()).resultNotices).toMatchObject([
    { kind: "changed", rating: { after: 1516 }, message: "Your match in Duel now counts as a win (rating +16)." },
  ]);
  await server.api("DELETE", `/matches/${matchId}/result`);
  await expect.poll(() => player.state.resultNotices).toMatchObject([{ kind: "changed", status: "cancelled" }]);
  await server.advance(7 * 24 * 3600);
  expect((await server.services.players.get(player.id, SYSTEM)).state.resultNotices).toBeUndefined();
});

describe("a match follows the version of the queue that made it", () => {
  it("in its ready check", async () => {
    const queue = await server.queue({ readyCheck: { seconds: 20 }, cooldown: { seconds: [10] } });
    const { players, matchId } = await server.readyCheck(queue);
    await server.queue({ readyCheck: { seconds: 99, punishTimeout: true }, cooldown: { seconds: [900] } }, queue);
    await players[0].must("match:decline", { matchId });
    expect((await players[0].reaches("idle")).cooldown.until).toBe(inSeconds(10));
    expect((await server.connect(players[1].id)).state.match.readyCheckSeconds).toBe(20);
    await server.advance(20);
    expect((await players[1].reaches("idle")).cooldown).toBeUndefined();
  });

  it("in its session, deadline, reports and ratings, also when corrected after a restart", async () => {
    const queue = await server.queue({ maxMatchSeconds: 1000 });
    const { players, matchId } = await server.readyCheck(queue);
    const session = { provider: "webhook", url: `${server.url}/no-allocator` };
    await server.queue({ session, results: "server", maxMatchSeconds: 5, rating: { k: 200 } }, queue);
    for (const player of players) await player.must("match:accept", { matchId });
    expect(await view(matchId)).toMatchObject({ session: { provider: "local" }, deadline: inSeconds(1000) });
    for (const player of players) await player.must("match:report", { matchId, ranks: WIN });
    expect(await after(matchId)).toEqual([1516, 1484]);
    await server.restart();
    await server.api("PUT", `/matches/${matchId}/result`, { ranks: LOSS });
    expect(await after(matchId)).toEqual([1484, 1516]);
  });
});

it.each([10, 100])("stores and corrects a result after %i players have each queued with a friend", async (count) => {
  const { players: profiles, tickets, matches, store } = server.services;
  const queue = await server.queue({ teams: teamsOf(count / 2), readyCheck: false });
  const next = await server.queue({ teams: teamsOf(2), paused: true });
  const ids = Array.from({ length: count }, () => newId("player"));
  const forAll = (step) => Promise.all(ids.map(step));
  await forAll((id) => Promise.all([id, `${id}-friend`].map((one) => profiles.save(SYSTEM, one, {}))));
  const [first] = await forAll((id) => tickets.create({ queue, players: [{ id }] }));
  await expect.poll(async () => (await tickets.get(first.id)).status, { timeout: 20_000 }).toBe("matched");
  const { matchId } = await tickets.get(first.id);
  await forAll((id) => matches.leave(matchId, id));
  await forAll((id) => tickets.create({ queue: next, players: [{ id }, { id: `${id}-friend` }] }));

  expect((await server.api("POST", `/matches/${matchId}/result`, { ranks: WIN })).status).toBe(200);
  expect((await server.api("PUT", `/matches/${matchId}/result`, { ranks: LOSS })).status).toBe(200);
  expect(await after(matchId)).toEqual([...Array(count / 2).fill(1484), ...Array(count / 2).fill(1516)]);

  // The friends are locked from the start, and whoever else a command reaches takes one more attempt for all.
  const attemptsToReachFriends = async (needs) => {
    let attempts = 0;
    await store.run(needs, (work) => {
      attempts++;
      for (const id of ids) work.player(`${id}-friend`);
    });
    return attempts;
  };
  expect(await attemptsToReachFriends({ matches: [matchId] })).toBe(1);
  await forAll(async (id) => {
    await tickets.leave(id);
    const { code } = await server.services.parties.create(id);
    await server.services.parties.join(`${id}-friend`, code);
  });
  expect(await attemptsToReachFriends({ matches: [matchId] })).toBe(2);
});
