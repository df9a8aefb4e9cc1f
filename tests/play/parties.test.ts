import { describe, expect, it } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { serverForTests } from "../support/server";

const server = serverForTests();
const teamsOf = (size) => ({ teams: [{ name: "team", count: 2, size }] });

async function party(size, options = {}) {
  const members = await Promise.all(Array.from({ length: size }, () => server.player()));
  const { code } = await members[0].must("party:create", options);
  for (const member of members.slice(1)) await member.must("party:join", { code: code.toLowerCase() });
  return members;
}

it("lets two take the last two seats at once, and refuses a third", async () => {
  const [leader] = await party(2, { maxSize: 4 });
  const joiners = await Promise.all([1, 2, 3].map(() => server.player()));
  const answers = await Promise.all(joiners.map((one) => one.send("party:join", { code: leader.state.party.code })));
  expect(answers.map(({ error }) => error?.code).sort()).toEqual(["conflict", undefined, undefined]);
  await expect.poll(() => leader.state.party.members.length).toBe(4);
});

it("passes the lead on, and ends with its last member", async () => {
  const [first, second, third] = await party(3);
  const { code } = third.state.party;
  expect((await first.must("party:create")).code).toBe(code);
  await first.must("party:leave");
  await expect.poll(() => third.state.party.leader).toBe(second.id);
  expect((await third.send("party:kick", { playerId: second.id })).error.code).toBe("forbidden");
  await second.must("party:kick", { playerId: third.id });
  await expect.poll(() => third.state.party).toBeUndefined();
  await second.must("party:leave");
  expect((await first.send("party:join", { code })).error.code).toBe("not_found");
});

it("is queued by its leader only, and only if it fits and nobody is punished", async () => {
  const queue = await server.queue(teamsOf(2));
  const [leader, member] = await party(2);
  expect((await member.send("queue:join", { queue })).error.code).toBe("forbidden");
  expect((await leader.send("queue:join", { queue: "ranked-1v1" })).error.message).toContain("at most 1");
  await server.services.moderation.impose(SYSTEM, { playerId: member.id, kind: "ban", reason: "Cheating" });
  expect((await leader.send("queue:join", { queue })).error).toMatchObject({
    code: "banned",
    playerId: member.id,
    until: null,
  });
});

it("brings each member's own choices, and the leader's where they made none", async () => {
  const attributes = { role: { type: "text", source: "player" } };
  const queue = await server.queue({ ...teamsOf(3), attributes });
  const [leader, prepared] = await party(3);
  await prepared.must("party:prepare", { attributes: { role: "healer" }, latencies: { eu: 90 } });
  const { ticketId } = await leader.must("queue:join", { queue, attributes: { role: "tank" }, latencies: { eu: 10 } });
  const { players } = await server.services.tickets.get(ticketId);
  expect(players.map(({ chosen, latencies }) => [chosen.role, latencies.eu])).toEqual([
    ["tank", 10],
    ["healer", 90],
    ["tank", 10],
  ]);
});

it("loses its ticket on any change of members", async () => {
  const queue = await server.queue(teamsOf(5));
  const [leader, member] = await party(2);
  const newcomer = await server.player();
  for (const one of [leader, newcomer]) await one.must("queue:join", { queue });
  await newcomer.must("party:join", { code: leader.state.party.code });
  for (const one of [leader, member, newcomer]) await expect.poll(() => one.state.notice?.kind).toBe("party_changed");
  await leader.must("queue:join", { queue });
  await member.must("party:leave");
  await leader.reaches("idle");
});

it("opens no ready check for parties of 3, 2 and 2 in teams of 3, and never splits one", async () => {
  const queue = await server.queue(teamsOf(3));
  const parties = [await party(3), await party(2), await party(2)];
  for (const [leader] of parties) await leader.must("queue:join", { queue });
  await server.advance(100);
  expect(await server.database.prisma.match.count({ where: { queueId: queue } })).toBe(0);
  const solo = await server.player();
  await solo.must("queue:join", { queue });
  const { teams } = await server.services.matches.get((await solo.reaches("ready_check")).match.id);
  expect(teams.map(({ players }) => new Set(players.map(({ ticketId }) => ticketId)).size).sort()).toEqual([1, 2]);
});

it("returns from a ready check only whole, and only the member at fault is punished", async () => {
  const queue = await server.queue(teamsOf(2));
  const [[a, declines], [c, d]] = [await party(2), await party(2)];
  for (const leader of [a, c]) await leader.must("queue:join", { queue });
  const matchId = (await a.reaches("ready_check")).match.id;
  for (const one of [a, c]) await one.must("match:accept", { matchId });
  await declines.must("match:decline", { matchId });
  expect(declines.state.cooldown).toBeDefined();
  expect(await a.reaches("idle")).toMatchObject({ notice: { kind: "party_not_ready" } });
  expect(a.state.cooldown).toBeUndefined();
  expect(c.state.status).toBe("ready_check");
  await d.must("match:accept", { matchId });
  expect((await c.reaches("queued")).ticket.id).toBe(d.state.ticket.id);
});

it("cannot be used to slip out of a ready check", async () => {
  const queue = await server.queue({ ...teamsOf(2), readyCheck: { punishTimeout: true } });
  const [[a, dodger], [c]] = [await party(2), await party(2)];
  for (const leader of [a, c]) await leader.must("queue:join", { queue });
  await a.must("match:accept", { matchId: (await a.reaches("ready_check")).match.id });
  await dodger.must("party:leave");
  expect(dodger.state.status).toBe("ready_check");
  await server.advance(15);
  expect((await dodger.reaches("idle")).cooldown).toBeDefined();
  expect((await a.reaches("idle")).cooldown).toBeUndefined();
});

it("is closed to a player whom a member has blocked", async () => {
  const [leader, member] = await party(2);
  const unwelcome = await server.player();
  await server.services.players.setBlocked(member.id, unwelcome.id, true);
  expect((await unwelcome.send("party:join", { code: leader.state.party.code })).error.code).toBe("forbidden");
});

it("keeps a removed player out, and its search goes on", async () => {
  const queue = await server.queue(teamsOf(5));
  const [leader, kicked, removed, excused] = await party(4);
  const { code, id } = leader.state.party;
  await leader.must("party:kick", { playerId: kicked.id });
  await server.services.parties.remove(SYSTEM, id, removed.id);
  await leader.must("party:kick", { playerId: excused.id, mayReturn: true });
  await excused.must("party:join", { code });
  await leader.must("queue:join", { queue });
  for (const one of [kicked, removed]) expect((await one.send("party:join", { code })).error.code).toBe("forbidden");
  expect(leader.state.status).toBe("queued");
});

it("is neither made, joined nor thinned out by a banned player", async () => {
  const [[banned, member], [other]] = [await party(2), await party(1)];
  await server.services.moderation.impose(SYSTEM, { playerId: banned.id, kind: "ban", reason: "Cheating" });
  expect((await banned.send("party:kick", { playerId: member.id })).error.code).toBe("banned");
  await banned.must("party:leave");
  expect((await banned.send("party:join", { code: other.state.party.code })).error.code).toBe("banned");
  expect((await banned.send("party:create")).error.code).toBe("banned");
});

describe("a leader who is offline", () => {
  const stateOf = async ({ id }) => (await server.services.players.get(id, SYSTEM)).state;
  const leaderOf = async (member) => (await stateOf(member)).party.leader;

  async function goOffline(player) {
    player.disconnect();
    await expect.poll(async () => (await server.services.players.get(player.id, SYSTEM)).online).toBe(false);
  }

  it("loses the lead after the grace time, to the first member who is online", async () => {
    const [leader, away, third] = await party(3);
    for (const one of [leader, away]) await goOffline(one);
    await server.advance(29);
    expect(await leaderOf(third)).toBe(leader.id);
    await server.advance(1);
    await expect.poll(() => third.state.party.leader).toBe(third.id);
    await third.must("queue:join", { queue: await server.queue(teamsOf(3)) });
    expect((await server.connect(leader.id)).state.party.leader).toBe(third.id);
  });

  it("has the grace time of the party's queue", async () => {
    const [leader, member] = await party(2);
    await leader.must("queue:join", { queue: await server.queue({ ...teamsOf(2), disconnectGraceSeconds: 5 }) });
    await goOffline(leader);
    await server.advance(5);
    expect(await stateOf(member)).toMatchObject({ status: "idle", party: { leader: member.id } });
  });

  it("keeps it by coming back in time", async () => {
    const [leader, member] = await party(2);
    await goOffline(leader);
    await server.advance(29);
    await server.connect(leader.id);
    await server.advance(60);
    expect(await leaderOf(member)).toBe(leader.id);
  });

  it("loses it to the first who comes back, when all were away", async () => {
    const [leader, member] = await party(2);
    for (const one of [leader, member]) await goOffline(one);
    await server.advance(60);
    expect((await server.connect(member.id)).state.party.leader).toBe(member.id);
  });

  it("does not lose it to an outage", async () => {
    const [leader, member] = await party(2);
    await server.restart({ awaySeconds: 600 });
    expect((await server.connect(member.id)).state.party.leader).toBe(leader.id);
  });
});
