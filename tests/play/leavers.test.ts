import { describe, expect, it } from "vitest";
import { serverForTests } from "../support/server";

const server = serverForTests();
const STRICT = { punishLeavers: true };
const TEAMS = [{ name: "side", count: 2, size: 2 }];

const inSeconds = (seconds: number) => new Date(server.clock.now().getTime() + seconds * 1000).toISOString();
const cooldownsOf = ({ id }) => server.database.prisma.punishment.count({ where: { playerId: id, forgiven: false } });
const howLeft = async (matchId: string, { id }) =>
  (await server.services.matches.get(matchId)).teams.flatMap(({ players }) => players).find((seat) => seat.id === id)
    .leftHow;

async function meet(queue: string, players) {
  for (const player of players) await player.must("queue:join", { queue });
  await server.settle();
  const matchId = (await players[0].reaches("ready_check")).match.id;
  for (const player of players) await player.must("match:accept", { matchId });
  for (const player of players) await player.reaches("in_match");
  return matchId;
}

it("gives the first to leave ranked-1v1 the cooldown that their state named, and a longer one next time", async () => {
  const players = [await server.player(), await server.player()];
  const [leaver, other] = players;
  for (const cooldownSeconds of [60, 300]) {
    const matchId = await meet("ranked-1v1", players);
    expect(leaver.state.match).toMatchObject({ alone: false, leaving: { cooldownSeconds, resultCounts: true } });
    await leaver.must("match:leave", { matchId });
    await leaver.must("match:leave", { matchId });
    expect((await leaver.reaches("idle")).cooldown).toEqual({
      reason: "Left a match",
      until: inSeconds(cooldownSeconds),
    });
    await expect.poll(() => other.state.match).toMatchObject({ alone: true, leaving: { cooldownSeconds: 0 } });
    await other.must("match:leave", { matchId });
    expect([await howLeft(matchId, leaver), await howLeft(matchId, other)]).toEqual(["quit", "left"]);
    await server.advance(cooldownSeconds);
  }
  expect([await cooldownsOf(leaver), await cooldownsOf(other)]).toEqual([2, 0]);
});

it.each([
  ["in a queue that does not ask for it", {}, () => {}],
  ["after a report", STRICT, (matchId, other) => other.must("match:report", { matchId, ranks: [1, 2] })],
  ["after a kick", STRICT, (matchId, other) => server.api("DELETE", `/matches/${matchId}/players/${other.id}`)],
  ["after a restart", STRICT, () => server.restart()],
])("punishes no leaver %s", async (_, config, before) => {
  const { players, matchId } = await server.match(await server.queue(config));
  await before(matchId, players[1]);
  const leaver = await server.connect(players[0].id);
  expect(leaver.state.match.leaving.cooldownSeconds).toBe(0);
  await leaver.must("match:leave", { matchId });
  expect(await cooldownsOf(leaver)).toBe(0);
});

it("excuses a player without a socket after a restart, too", async () => {
  const { players, matchId } = await server.match(await server.queue(STRICT));
  for (const player of players) player.disconnect();
  const where = { matchId, nodeIds: { isEmpty: false } };
  await expect.poll(() => server.database.prisma.player.count({ where })).toBe(0);
  await server.restart();
  await server.services.matches.leave(matchId, players[0].id);
  expect(await cooldownsOf(players[0])).toBe(0);
});

it("punishes leaving while the session is being made, and takes that back if it never comes", async () => {
  const queue = await server.queue({ ...STRICT, session: { provider: "webhook", url: `${server.url}/api/v1/none` } });
  const { players, matchId } = await server.readyCheck(queue);
  for (const player of players) await player.must("match:accept", { matchId });
  await players[0].must("match:leave", { matchId });
  expect(await cooldownsOf(players[0])).toBe(1);
  await server.services.matches.failAllocation(matchId);
  expect([await cooldownsOf(players[0]), await howLeft(matchId, players[0])]).toEqual([0, "left"]);
});

describe("a game server", () => {
  const abandon = async (matchId: string, { id }) =>
    (await server.api("DELETE", `/matches/${matchId}/players/${id}?abandoned=true`)).status;

  it("names those who never came, each once, in any queue, and also after the result", async () => {
    const { players, matchId } = await server.match(await server.queue({ teams: TEAMS }), 4);
    const [absent, late, kicked] = players;
    expect([await abandon(matchId, absent), await abandon(matchId, absent)]).toEqual([200, 200]);
    expect((await absent.reaches("idle")).cooldown.reason).toBe("Abandoned a match");
    await server.api("DELETE", `/matches/${matchId}/players/${kicked.id}?abandoned=false`);
    await server.api("POST", `/matches/${matchId}/result`, { ranks: [2, 1] });
    await abandon(matchId, late);
    expect(await Promise.all(players.map(cooldownsOf))).toEqual([1, 1, 0, 0]);
    const ways = await Promise.all(players.map((player) => howLeft(matchId, player)));
    expect(ways).toEqual(["abandoned", "abandoned", "removed", null]);
  });

  it("adds nothing to a leaver's cooldown, and gives none to who went after them", async () => {
    const { players, matchId } = await server.match(await server.queue(STRICT));
    await players[0].must("match:leave", { matchId });
    for (const player of players.toReversed()) await abandon(matchId, player);
    expect(await Promise.all(players.map(cooldownsOf))).toEqual([1, 0]);
  });

  it("is told when the player has no seat, or the match no session", async () => {
    const { players, matchId } = await server.readyCheck(await server.queue());
    expect([await abandon(matchId, { id: "stranger" }), await abandon(matchId, players[0])]).toEqual([404, 409]);
  });
});
