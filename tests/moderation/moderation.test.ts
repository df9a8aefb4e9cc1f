import { expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { eventually } from "../support/eventually";
import type { TestPlayer } from "../support/player";
import { serverForTests } from "../support/server";

const server = serverForTests({ env: { RATE_LIMITS: "on" } });

const COOLDOWNS = { cooldown: { seconds: [100, 1000], resetAfterHours: 24 } };

async function dodge(queue: string, player?: TestPlayer) {
  const [dodger, other] = [player ?? (await server.player()), await server.player()];
  await Promise.all([dodger, other].map((one) => one.must("queue:join", { queue })));
  const matchId = (await dodger.reaches("ready_check")).match!.id;
  await other.must("match:accept", { matchId });
  await dodger.must("match:decline", { matchId });
  await other.must("queue:leave");
  await eventually(() => expect(dodger.state.cooldown).toBeDefined());
  return dodger;
}

const cooldownsOf = async ({ id }: TestPlayer) =>
  (await server.api("GET", `/punishments?kind=cooldown&playerId=${id}`)).body.items;

const report = (reporter: TestPlayer, body: object) => server.api("POST", "/me/reports", body, reporter.token);

test("clearing a selection frees those players at once, and keeps their escalation", async () => {
  const queue = await server.queue(COOLDOWNS);
  const [first, second, left] = [await dodge(queue), await dodge(queue), await dodge(queue)];
  const { body } = await server.api("POST", "/cooldowns/clear", { playerIds: [first.id, second.id, "nobody"] });
  expect(body).toEqual({ cleared: 2 });
  await eventually(() => expect([first.state.cooldown, second.state.cooldown]).toEqual([undefined, undefined]));
  const active = (await server.api("GET", "/punishments?kind=cooldown&active=true")).body.items;
  expect(active).toMatchObject([{ player: { id: left.id }, queue, active: true }]);
  await dodge(queue, first);
  expect(await cooldownsOf(first)).toMatchObject([{ level: 2 }, { level: 1, clearedBy: expect.any(String) }]);
});

test("clearing a range with a reset also forgives cooldowns that ran out, and nothing outside it", async () => {
  const queue = await server.queue(COOLDOWNS);
  await server.advance(1);
  const from = server.clock.now().toISOString();
  const lapsed = await dodge(queue);
  await server.advance(101);
  const inside = await dodge(queue);
  await server.advance(1);
  const to = server.clock.now().toISOString();
  const later = await dodge(queue);

  expect((await server.api("POST", "/cooldowns/clear-range", { from: to, to: from })).status).toBe(400);
  const { body } = await server.api("POST", "/cooldowns/clear-range", {
    from,
    to,
    resetEscalation: true,
    note: "Outage",
  });
  expect(body).toEqual({ cleared: 1 });
  expect(await cooldownsOf(inside)).toMatchObject([{ active: false, forgiven: true }]);
  expect(await cooldownsOf(later)).toMatchObject([{ active: true, forgiven: false }]);
  await dodge(queue, lapsed);
  expect((await cooldownsOf(lapsed))[0].level).toBe(1);
  expect((await server.api("GET", `/audit?targetId=${inside.id}`)).body.items).toMatchObject([{ note: "Outage" }]);
});

test("a kick takes one player out of a match", async () => {
  const { players, matchId } = await server.match(await server.queue());
  await server.api("DELETE", `/matches/${matchId}/players/${players[0].id}`);
  expect((await players[0].reaches("idle")).cooldown).toBeUndefined();
  expect(players[1].state.status).toBe("in_match");
});

test("a report is stored once however often it is sent, and is resolved once", async () => {
  const { players, matchId } = await server.match(await server.queue());
  const body = { playerId: players[1].id, matchId, reason: "cheating", details: "Sees through walls" };
  const answers = await Promise.all([1, 2, 3].map(() => report(players[0], body)));
  const { id } = answers[0].body;
  expect(answers.map((answer) => answer.body)).toEqual([{ id }, { id }, { id }]);

  const resolve = (status: string) => server.api("POST", `/reports/${id}/resolve`, { status, note: "Seen" });
  expect((await resolve("upheld")).body).toMatchObject({
    status: "upheld",
    note: "Seen",
    reporter: { id: players[0].id },
  });
  expect([(await resolve("upheld")).status, (await resolve("dismissed")).status]).toEqual([200, 409]);
  expect((await report(players[0], body)).body).toEqual({ id });
  expect((await server.api("GET", `/reports?playerId=${players[1].id}&status=open`)).body.items).toEqual([]);
  expect((await server.api("GET", `/audit?targetId=${players[1].id}`)).body.items).toHaveLength(1);
});

test("a report must name another player, and a confirmed match of both", async () => {
  const { players, matchId } = await server.readyCheck(await server.queue());
  const statusOf = async (body: object) => (await report(players[0], { reason: "other", ...body })).status;
  expect(await statusOf({ playerId: players[0].id })).toBe(400);
  expect(await statusOf({ playerId: "nobody" })).toBe(404);
  expect(await statusOf({ playerId: players[1].id, matchId })).toBe(400);
});

test("reports are limited by the hour, and repeats do not count", async () => {
  const reporter = await server.player();
  const others = await Promise.all(Array.from({ length: LIMITS.reportsPerPlayerPerHour + 1 }, () => server.player()));
  const statusOf = async ({ id }: TestPlayer) => (await report(reporter, { playerId: id, reason: "abuse" })).status;
  for (const other of others.slice(1)) expect(await statusOf(other)).toBe(200);
  expect([await statusOf(others[0]), await statusOf(others[1])]).toEqual([429, 200]);
  await server.advance(3600);
  expect(await statusOf(others[0])).toBe(200);
});
