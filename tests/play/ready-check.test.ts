import { describe, expect, it } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { serverForTests } from "../support/server";

const server = serverForTests();
const stateOf = async (player) => (await server.services.players.get(player.id, SYSTEM)).state;
const statusOf = async (matchId) => (await server.services.matches.get(matchId)).status;

const ANSWERS = ["accept", "decline", "silent"];
const combinations = [false, true].flatMap((punishTimeout) =>
  ANSWERS.flatMap((a) => ANSWERS.flatMap((b) => ["A", "B"].map((first) => ({ punishTimeout, a, b, first })))),
);

describe("two players", () => {
  let queues;
  it.each(combinations)(
    "A $a, B $b, $first first, punishTimeout $punishTimeout",
    async ({ punishTimeout, a, b, first }) => {
      queues ??= {
        false: await server.queue({ readyCheck: { seconds: 15, punishTimeout: false } }),
        true: await server.queue({ readyCheck: { seconds: 15, punishTimeout: true } }),
      };
      const { players, matchId } = await server.readyCheck(queues[punishTimeout]);
      const seats = [a, b].map((answer, n) => ({ answer, player: players[n], ticket: players[n].state.ticket }));
      for (const { player, answer } of first === "A" ? seats : seats.toReversed()) {
        if (answer !== "silent") await player.must(`match:${answer}`, { matchId });
      }
      await server.advance(15);

      const everyoneAccepted = a === "accept" && b === "accept";
      const declined = a === "decline" || b === "decline";
      expect(await statusOf(matchId)).toBe(everyoneAccepted ? "confirmed" : declined ? "rejected" : "timeout");
      for (const { player, answer, ticket } of seats) {
        const state = await player.reaches(everyoneAccepted ? "in_match" : answer === "accept" ? "queued" : "idle");
        expect(state.cooldown !== undefined).toBe(answer === "decline" || (answer === "silent" && punishTimeout));
        if (state.status === "queued") expect(state.ticket).toMatchObject({ id: ticket.id, since: ticket.since });
        await player.must("queue:leave");
      }
    },
  );
});

it("counts accepts, and withholds the teams until all have accepted", async () => {
  const queue = await server.queue({ teams: [{ name: "team", count: 2, size: 5 }] });
  const { players, matchId } = await server.readyCheck(queue, 10);
  const answers = await Promise.all(players.slice(0, 7).map((player) => player.must("match:accept", { matchId })));
  const last = players[9];
  await expect.poll(() => last.state.match).toMatchObject({ accepted: 7, size: 10, answer: null, status: "pending" });
  for (const other of players.slice(0, 9)) expect(JSON.stringify(last.received("state"))).not.toContain(other.id);
  expect(answers[0]).toEqual({ ok: true });

  await Promise.all(players.slice(7).map((player) => player.must("match:accept", { matchId })));
  const { match } = await last.reaches("in_match");
  expect(match.teams.map((team) => team.players.length)).toEqual([5, 5]);
  expect(match.session).toMatchObject({ provider: "local" });
});

it("gives a player who accepts after a decline their whole time, their place and no cooldown", async () => {
  const { players, matchId } = await server.readyCheck(await server.queue());
  const [a, b] = players;
  const { deadline } = b.state.match;
  await server.advance(1);
  await a.must("match:decline", { matchId });
  await server.advance(4);
  expect(await stateOf(b)).toMatchObject({ status: "ready_check", match: { deadline } });
  await b.must("match:accept", { matchId });
  expect(b.state).toMatchObject({ status: "queued", notice: { kind: "requeued" } });
  expect(b.state.cooldown).toBeUndefined();
});

it("really returns a player who accepted to the pool, ahead of later arrivals", async () => {
  const queue = await server.queue();
  const { players, matchId } = await server.readyCheck(queue);
  const [a, b] = players;
  await a.must("match:accept", { matchId });
  await server.queue({ paused: true }, queue);
  await b.must("match:decline", { matchId });
  const [c, d] = [await server.player(), await server.player()];
  for (const later of [c, d]) {
    await server.advance(1);
    await later.must("queue:join", { queue });
  }
  await server.queue({}, queue);
  await c.reaches("ready_check");
  expect((await a.reaches("ready_check")).match.id).toBe(c.state.match.id);
  expect(d.state.status).toBe("queued");
});

it("keeps a first answer, and lets it be repeated", async () => {
  const { players, matchId } = await server.readyCheck(await server.queue());
  const [a, b] = players;
  await a.must("match:accept", { matchId });
  await a.must("match:accept", { matchId });
  expect((await a.send("match:decline", { matchId })).error.code).toBe("conflict");
  await Promise.all([b.must("match:decline", { matchId }), b.must("match:decline", { matchId })]);
  expect(await server.database.prisma.punishment.count({ where: { playerId: b.id } })).toBe(1);
  expect((await b.send("match:accept", { matchId })).error.code).toBe("conflict");
});

it("refuses an answer from outside the match, or after its deadline", async () => {
  const { players, matchId } = await server.readyCheck(await server.queue());
  expect((await (await server.player()).send("match:decline", { matchId })).error.code).toBe("forbidden");
  await server.advance(15);
  expect((await players[0].send("match:accept", { matchId })).error).toMatchObject({ code: "conflict" });
});

it("takes leaving the queue as a decline", async () => {
  const { players, matchId } = await server.readyCheck(await server.queue());
  await players[0].must("queue:leave");
  expect(players[0].state).toMatchObject({ status: "idle", cooldown: { reason: "Declined a match" } });
  expect(await statusOf(matchId)).toBe("rejected");
});

it("goes straight to the lobby when the queue has no ready check", async () => {
  const queue = await server.queue({ readyCheck: false });
  const players = [await server.player(), await server.player()];
  for (const player of players) await player.must("queue:join", { queue });
  await players[0].reaches("in_match");
  expect(players[0].received("state").map(({ status }) => status)).not.toContain("ready_check");
});

describe("cooldowns", () => {
  async function decline(queue, player) {
    const other = await server.player();
    for (const one of [player, other]) await one.must("queue:join", { queue });
    const { match, now } = await player.reaches("ready_check");
    await Promise.all([player, other].map((one) => one.must("match:decline", { matchId: match.id })));
    return (Date.parse(player.state.cooldown.until) - Date.parse(now)) / 1000;
  }

  it("escalate, repeat their last step, end by themselves and start over after a clean spell", async () => {
    const queue = await server.queue({ cooldown: { seconds: [10, 20], resetAfterHours: 1 } });
    const player = await server.player();
    for (const seconds of [10, 20, 20]) {
      expect(await decline(queue, player)).toBe(seconds);
      const { error } = await player.send("queue:join", { queue });
      expect(error).toMatchObject({ code: "cooldown", playerId: player.id, until: player.state.cooldown.until });
      await server.advance(seconds);
      await expect.poll(() => player.state.cooldown).toBeUndefined();
    }
    await server.advance(3600);
    expect(await decline(queue, player)).toBe(10);
    const history = await server.database.prisma.punishment.findMany({
      where: { playerId: player.id },
      orderBy: { createdAt: "asc" },
    });
    expect(history.map(({ level }) => level)).toEqual([1, 2, 3, 1]);
  });

  it("are cleared at once and audited, with or without resetting the escalation", async () => {
    const queue = await server.queue({ cooldown: { seconds: [10, 20] } });
    const player = await server.player();
    await decline(queue, player);
    expect((await server.api("DELETE", `/players/${player.id}/cooldown`)).body).toEqual({ cleared: true });
    await expect.poll(() => player.state.cooldown).toBeUndefined();
    expect(await decline(queue, player)).toBe(20);
    await server.api("DELETE", `/players/${player.id}/cooldown?resetEscalation=true`);
    expect(await decline(queue, player)).toBe(10);
    const audited = { targetId: player.id, action: "cooldown.clear" };
    expect(await server.database.prisma.auditEntry.count({ where: audited })).toBe(2);
  });
});
