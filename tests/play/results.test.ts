import { describe, expect, it } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { serverForTests } from "../support/server";

const server = serverForTests();

async function ratings(queue, players) {
  const profiles = await Promise.all(players.map(({ id }) => server.services.players.get(id, SYSTEM)));
  return profiles.map((profile) => profile.ratings[queue].rating);
}

it("moves ratings once, however many report at the same moment", async () => {
  const queue = await server.queue();
  const { players, matchId } = await server.match(queue);
  const report = { matchId, ranks: [1, 2] };
  await Promise.all([
    ...[...players, ...players].map((player) => player.must("match:report", report)),
    ...[1, 2, 3].map(() => server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] })),
  ]);
  expect(await ratings(queue, players)).toEqual([1516, 1484]);
  expect((await players[1].reaches("idle")).lastResult).toMatchObject({
    rating: { before: 1500, after: 1484 },
    team: 1,
  });
  expect((await server.api("POST", `/matches/${matchId}/result`, { ranks: [2, 1] })).status).toBe(409);
  await players[1].must("queue:join", { queue });
  expect(players[1].state.lastResult).toBeUndefined();
});

it("waits for every team, also one that has left", async () => {
  const queue = await server.queue();
  const { players, matchId } = await server.match(queue);
  const [a, b] = players;
  await a.must("match:report", { matchId, ranks: [1, 2] });
  await expect.poll(() => b.state.match.othersReport).toEqual([1, 2]);
  await a.must("match:leave", { matchId });
  await a.must("queue:join", { queue });
  expect(await ratings(queue, players)).toEqual([1500, 1500]);
  await b.must("match:report", { matchId, ranks: [1, 2] });
  expect((await server.services.tickets.get(a.state.ticket.id)).players[0].rating).toBe(1516);
});

it("marks disagreement as disputed, frees the players, and lets the server settle it", async () => {
  const queue = await server.queue();
  const { players, matchId } = await server.match(queue);
  await players[0].must("match:report", { matchId, ranks: [1, 2] });
  await players[1].must("match:report", { matchId, ranks: [2, 1] });
  expect((await players[0].reaches("idle")).lastResult).toMatchObject({ status: "disputed", rating: null });
  expect(await ratings(queue, players)).toEqual([1500, 1500]);
  expect((await server.api("POST", `/matches/${matchId}/result`, { ranks: [2, 1] })).body.status).toBe("finished");
  expect(await ratings(queue, players)).toEqual([1484, 1516]);
});

it("refuses a report that is early, malformed or not the players' to make", async () => {
  const early = await server.readyCheck(await server.queue());
  expect((await server.api("POST", `/matches/${early.matchId}/result`, { ranks: [1, 2] })).status).toBe(409);
  const { players, matchId } = await server.match(await server.queue({ results: "server" }));
  expect((await players[0].send("match:report", { matchId, ranks: [1, 2] })).error.code).toBe("forbidden");
  const { body } = await server.api("POST", `/matches/${matchId}/result`, { ranks: [1] });
  expect(body.error).toMatchObject({ code: "invalid", message: expect.stringContaining("each of the 2 teams") });
});

it("expires a match that nobody reports", async () => {
  const queue = await server.queue({ maxMatchSeconds: 100 });
  const { players, matchId } = await server.match(queue);
  await server.advance(100);
  expect((await players[0].reaches("idle")).lastResult.status).toBe("cancelled");
  expect(await server.services.matches.get(matchId)).toMatchObject({ status: "cancelled", endReason: "expired" });
  expect(players[0].state.cooldown).toBeUndefined();
});

describe("a moderator", () => {
  it.each(["elo", "glicko2", "openskill"])("replaces and voids a result, and %s ratings follow", async (system) => {
    const queue = await server.queue({ rating: { system } });
    const { players, matchId } = await server.match(queue);
    await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
    const won = await ratings(queue, players);
    expect(won[0]).toBeGreaterThan(1500);
    await server.api("PUT", `/matches/${matchId}/result`, { ranks: [2, 1] });
    expect(await ratings(queue, players)).toEqual(won.toReversed());
    expect((await server.api("DELETE", `/matches/${matchId}/result`)).body).toMatchObject({ endReason: "voided" });
    expect((await server.services.players.get(players[0].id, SYSTEM)).ratings[queue]).toMatchObject({
      rating: 1500,
      games: 0,
    });
  });

  it("voids an old result without undoing later ones", async () => {
    const queue = await server.queue();
    const { players, matchId } = await server.match(queue);
    await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
    await server.api("PUT", `/players/${players[0].id}`, { ratings: { [queue]: { rating: 1700 } } });
    await server.api("DELETE", `/matches/${matchId}/result`);
    expect(await ratings(queue, players)).toEqual([1684, 1500]);
  });

  it("cancels a ready check, and everyone keeps their place", async () => {
    const queue = await server.queue({ readyCheck: { punishTimeout: true } });
    const { players, matchId } = await server.readyCheck(queue);
    const { id } = players[0].state.ticket;
    await server.queue({ paused: true }, queue);
    await server.api("POST", `/matches/${matchId}/cancel`);
    expect(await players[0].reaches("queued")).toMatchObject({ ticket: { id }, notice: { kind: "match_cancelled" } });
  });

  it("bans a player out of a ready check, at no cost to the other", async () => {
    const queue = await server.queue();
    const { players } = await server.readyCheck(queue);
    const [cheat, other] = players;
    await server.api("PUT", `/players/${cheat.id}/ban`, { reason: "Aimbot", durationMinutes: 1 });
    expect((await cheat.reaches("idle")).ban.reason).toBe("Aimbot");
    expect((await other.reaches("queued")).cooldown).toBeUndefined();
    expect((await cheat.send("queue:join", { queue })).error).toMatchObject({ code: "banned", playerId: cheat.id });
    await server.advance(60);
    await cheat.must("queue:join", { queue });
  });

  it("kicks a player from a lobby, and the others see it", async () => {
    const { players, matchId } = await server.match(await server.queue());
    await server.services.matches.kick(SYSTEM, matchId, players[1].id);
    expect((await players[1].reaches("idle")).notice.kind).toBe("removed");
    await expect.poll(() => players[0].state.match.teams[1].players[0].left).toBe(true);
  });
});
