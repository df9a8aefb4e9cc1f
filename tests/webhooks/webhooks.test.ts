import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test, vi } from "vitest";
import { LIMITS } from "@/client/limits";
import { erasePlayer } from "@/server/features/play/players/erase-steps";
import { EVENT_TYPES } from "@/server/features/webhooks/event-types";
import { callsOf, hang, pass, standIn } from "../sessions/allocators";
import { eventually } from "../support/eventually";
import { serverForTests } from "../support/server";
import type { Handler } from "../support/stand-in";

const RETRY_SECONDS = [2, 10, 30, 120, 600, 1800, 3600, 3 * 3600, 6 * 3600, 12 * 3600];

const server = serverForTests();

async function subscribe(events: string[], handler?: Handler) {
  const receiver = await standIn(handler);
  const { body } = await server.api("POST", "/webhooks", { url: `${receiver.url}/hook?key=hush`, events });
  const route = `/webhooks/${body.id}`;
  onTestFinished(() => server.api("DELETE", route).then(() => {}));
  const log = async (query = "") => (await server.api("GET", `${route}/deliveries${query}`)).body.items;
  const logIs = (expected: object[]) => eventually(async () => expect(await log()).toMatchObject(expected));
  return { receiver, id: body.id as string, secret: body.secret as string, route, log, logIs };
}

async function mute() {
  const { id } = await server.player();
  await server.api("PUT", `/players/${id}/mute`, { reason: "Spam" });
  return id;
}

async function secondsUntilNextCall(log: () => Promise<{ nextCallAt: string }[]>) {
  return (Date.parse((await log()).at(-1)!.nextCallAt) - server.clock.now().getTime()) / 1000;
}

const refuse: Handler = ({ reply }) => reply(500, "Down for now");

test("every type of event is delivered, and verifies with the standardwebhooks package", async () => {
  const { receiver, secret } = await subscribe(["*"]);
  const queue = await server.queue();
  const played = await server.match(queue);
  const route = `/matches/${played.matchId}`;
  await server.api("POST", `${route}/start`);
  await played.players[0].must("match:report", { matchId: played.matchId, ranks: [1, 2] });
  await played.players[1].must("match:report", { matchId: played.matchId, ranks: [2, 1] });
  const result = (await server.api("POST", `${route}/result`, { ranks: [1, 2] })).body;
  await server.api("PUT", `${route}/result`, { ranks: [2, 1] });
  await server.api("DELETE", `${route}/result`);
  const { players, matchId } = await server.readyCheck(queue);
  await players[0].must("match:accept", { matchId });
  await players[1].must("match:decline", { matchId });
  await server.readyCheck(await server.queue());
  await pass(server, 3600);

  const types = () => new Set(receiver.requests.map(({ json }) => json.type));
  await eventually(() => expect(types()).toEqual(new Set(EVENT_TYPES.map(({ type }) => type))));
  for (const { text, headers, json } of receiver.requests)
    expect(new Webhook(secret).verify(text, headers)).toEqual(json);
  expect(receiver.ofType("match.finished").map(({ json }) => json.data)).toEqual([result]);
  expect(receiver.ofType("punishment.created")[0].json.data).toMatchObject({
    playerId: players[1].id,
    kind: "cooldown",
    matchId,
  });
});

test("a webhook gets only what it subscribes to, and nothing while it is disabled", async () => {
  const punishments = await subscribe(["punishment.*"]);
  const results = await subscribe(["match.finished"]);
  await server.api("PATCH", punishments.route, { enabled: false });
  await mute();
  await server.api("PATCH", punishments.route, { enabled: true });
  const playerId = await mute();
  await punishments.logIs([{ type: "punishment.created", status: "delivered" }]);
  expect(punishments.receiver.requests).toMatchObject([{ json: { data: { playerId } } }]);
  expect(await results.log()).toEqual([]);
});

test("while no webhook listens, a command costs no statement about webhooks", async () => {
  await mute();
  const statements: string[] = [];
  const spies = new Map();
  const watch = (client: { query: unknown }) =>
    spies.has(client) || spies.set(client, vi.spyOn(client as never, "query"));
  server.database.pool.on("acquire", watch);
  await server.match(await server.queue());
  server.database.pool.off("acquire", watch);
  for (const spy of spies.values()) {
    statements.push(...spy.mock.calls.map(([text]: unknown[]) => String(text)));
    spy.mockRestore();
  }
  expect(statements).toContain("COMMIT");
  expect(
    statements.filter((text) => /INTO (webhook_deliveries|game_sessions)|events FROM webhooks/.test(text)),
  ).toEqual([]);
});

test("a failing delivery is retried with growing pauses, given up, and can be resent under its id", async () => {
  const { receiver, route, log, logIs, id } = await subscribe(["punishment.created"], refuse);
  await mute();
  for (const [index, seconds] of RETRY_SECONDS.entries()) {
    await logIs([{ status: "pending", calls: Array.from({ length: index + 1 }, () => ({})) }]);
    const pauseSeconds = await secondsUntilNextCall(log);
    expect(pauseSeconds).toBeGreaterThanOrEqual(seconds);
    expect(pauseSeconds).toBeLessThanOrEqual(seconds * 1.101);
    await pass(server, seconds - 1);
    expect(receiver.requests).toHaveLength(index + 1);
    await pass(server, Math.ceil(pauseSeconds) - seconds + 1);
  }
  await logIs([{ status: "failed", nextCallAt: null }]);
  expect((await server.api("GET", route)).body).toMatchObject({
    failing: 1,
    lastFailure: { detail: "Answered 500: Down for now" },
  });
  expect(await server.services.webhooks.problems()).toMatchObject([{ href: `/admin/webhooks/${id}` }]);

  receiver.handler = ({ reply }) => reply(200);
  const [failed] = await log("?status=failed");
  await server.api("POST", `${route}/deliveries/${failed.id}/resend`);
  await logIs([{ status: "delivered" }]);
  expect(receiver.requests).toHaveLength(RETRY_SECONDS.length + 2);
  expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"]))).toEqual(new Set([failed.id]));
  expect(await server.services.webhooks.problems()).toEqual([]);
});

test("410 disables the webhook and says so, until an admin enables it again", async () => {
  const { receiver, route, logIs, id } = await subscribe(["punishment.created"], ({ reply }) => reply(410));
  await mute();
  await logIs([{ status: "failed", nextCallAt: null }]);
  await mute();
  await pass(server, 2 * 86_400);
  expect([receiver.requests.length, (await server.api("GET", route)).body.enabled]).toEqual([1, false]);
  expect(await server.services.webhooks.problems()).toMatchObject([{ kind: "webhook_gone" }]);
  expect((await server.api("GET", `/audit?targetId=${id}`)).body.items[0]).toMatchObject({ action: "webhook.gone" });

  receiver.handler = ({ reply }) => reply(200);
  await server.api("PATCH", route, { enabled: true });
  await mute();
  await logIs([{ status: "delivered" }, { status: "failed" }]);
  await server.api("PATCH", route, { enabled: false });
  expect(await server.services.webhooks.problems()).toEqual([]);
});

test("a 410 from an address that the webhook has left does not disable it", async () => {
  const { receiver, route, logIs } = await subscribe(["punishment.created"], hang);
  await mute();
  const [call] = await callsOf(receiver, "punishment.created");
  await server.api("PATCH", route, { url: `${receiver.url}/new` });
  call.reply(410);
  await logIs([{ status: "failed" }]);
  expect((await server.api("GET", route)).body.enabled).toBe(true);
});

const busy =
  (status: number): Handler =>
  ({ response }) =>
    response.writeHead(status, { "retry-after": "120" }).end();

test.each([429, 503])("%i with Retry-After holds back all of a webhook's deliveries", async (status) => {
  const { receiver, log, logIs } = await subscribe(["punishment.created"], busy(status));
  await mute();
  await logIs([{ calls: [{ status }] }]);
  expect(await secondsUntilNextCall(log)).toBeGreaterThanOrEqual(120);
  receiver.handler = ({ reply }) => reply(200);
  await mute();
  await pass(server, 119);
  await logIs([{ calls: [] }, { calls: [{ status }] }]);
  expect(receiver.requests).toHaveLength(1);
  await pass(server, 14);
  await logIs([{ status: "delivered" }, { status: "delivered" }]);
});

test("an admin's resend does not wait for Retry-After", async () => {
  const { receiver, route, logIs } = await subscribe(["punishment.created"], busy(429));
  await mute();
  await logIs([{ calls: [{ status: 429 }] }]);
  receiver.handler = ({ reply }) => reply(200);
  await server.api("POST", `${route}/resend`);
  await logIs([{ status: "delivered" }]);
});

test("deliveries outlast a restart, and all that failed can be resent at once", async () => {
  const { receiver, route, logIs } = await subscribe(["punishment.created"], refuse);
  await Promise.all([mute(), mute()]);
  await logIs([{ calls: [{ ok: false }] }, { calls: [{ ok: false }] }]);
  await server.restart();
  receiver.handler = ({ reply }) => reply(200);
  expect((await server.api("POST", `${route}/resend`)).body).toEqual({ count: 2 });
  await logIs([{ status: "delivered" }, { status: "delivered" }]);
});

test("a redirect is not followed, and an endless reply is cut off", async () => {
  const elsewhere = await standIn();
  const moved = await subscribe([], ({ response }) => response.writeHead(307, { location: elsewhere.url }).end());
  const endless = await subscribe([], ({ response }) =>
    response.writeHead(200).write("x".repeat(LIMITS.outboundReplyBytes + 1)),
  );
  for (const { route } of [moved, endless]) await server.api("POST", `${route}/test`);

  await moved.logIs([{ status: "failed", calls: [{ detail: "Answered 307, and redirects are not followed" }] }]);
  await endless.logIs([{ type: "webhook.test", status: "delivered" }]);
  await eventually(() => expect(endless.receiver.requests[0].response.destroyed).toBe(true));
  expect(elsewhere.requests).toEqual([]);
});

test("a receiver that hangs gets 8 calls at once, and holds up no other", async () => {
  const slow = await subscribe(["punishment.created"], hang);
  const quick = await subscribe(["punishment.created"]);
  await Promise.all(Array.from({ length: 12 }, mute));
  await callsOf(quick.receiver, "punishment.created", 12);
  await callsOf(slow.receiver, "punishment.created", 8);
  await server.services.webhooks.catchUp();
  const open = slow.receiver.requests.filter(({ response }) => !response.destroyed);
  expect(open.length).toBeLessThanOrEqual(8);

  slow.receiver.handler = ({ reply }) => reply(200);
  for (const request of open) request.reply(200);
  await callsOf(slow.receiver, "punishment.created", 12);
});

test("a secret is shown once, can be rotated, and stays out of the audit log", async () => {
  const { receiver, route, secret, id } = await subscribe([]);
  const fresh = (await server.api("POST", `${route}/secret/rotate`)).body.secret;
  await server.api("POST", `${route}/test`);
  const [{ text, headers, json }] = await callsOf(receiver, "webhook.test");
  for (const one of [secret, fresh]) expect(new Webhook(one).verify(text, headers)).toEqual(json);

  const audit = await server.database.prisma.auditEntry.findMany({ where: { targetId: id }, orderBy: { id: "asc" } });
  expect(audit.map(({ action }) => action)).toEqual(["webhook.create", "webhook.rotateSecret", "webhook.test"]);
  expect(JSON.stringify(audit)).not.toMatch(/whsec_|hush/);
  for (const path of [route, "/webhooks"])
    expect(JSON.stringify((await server.api("GET", path)).body)).not.toContain("whsec_");
});

test("an event for one webhook commits or vanishes with its caller's transaction", async () => {
  const { receiver, id, logIs } = await subscribe([]);
  const { webhooks, database } = server.services;
  const fire = (webhookId: string, fails = false) =>
    database.prisma.$transaction(async (transaction) => {
      const queued = await webhooks.enqueue(transaction, { webhookId, type: "decision.fired", data: { fails } });
      return fails ? Promise.reject(new Error("Rolled back")) : queued;
    });
  await expect(fire(id, true)).rejects.toThrow("Rolled back");
  expect([await fire(id), await fire("gone")]).toEqual([true, false]);
  await logIs([{ status: "delivered" }]);
  expect(receiver.requests).toMatchObject([{ json: { type: "decision.fired", data: { fails: false } } }]);
});

test("an erased player leaves the log, and their match's result is still delivered", async () => {
  const done = await subscribe(["*"]);
  const down = await subscribe(["match.finished", "ticket.created"], refuse);
  const { players, matchId } = await server.match(await server.queue());
  const [erased, other] = players.map(({ id }) => id);
  await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  await eventually(async () => expect(await done.log("?status=pending")).toEqual([]));
  await down.logIs([{ calls: [{}] }, { calls: [{}] }, { calls: [{}] }]);

  await server.services.store.run({ players: [erased] }, (work) => erasePlayer(work, erased));
  expect(JSON.stringify(await server.database.prisma.webhookDelivery.findMany())).not.toContain(erased);
  await pass(server, 3);
  const [, again] = await callsOf(down.receiver, "match.finished", 2);
  expect(again.json.data.teams).toMatchObject([{ players: [{ id: "erased" }] }, { players: [{ id: other }] }]);
});

test("the log is paged, and kept for a week", async () => {
  const { route, log, logIs } = await subscribe([]);
  const ids = [];
  for (let count = 0; count < 3; count++) ids.unshift((await server.api("POST", `${route}/test`)).body.id);
  await logIs(ids.map((id) => ({ id, status: "delivered" })));
  const { nextCursor } = (await server.api("GET", `${route}/deliveries?limit=2`)).body;
  expect(await log(`?cursor=${nextCursor}`)).toMatchObject([{ id: ids[2] }]);
  expect((await server.api("GET", `${route}/deliveries/${ids[0]}`)).body.payload.type).toBe("webhook.test");
  await pass(server, 7 * 86_400 + 1);
  expect(await log()).toEqual([]);
});

test.each([
  [{ url: "file:///tmp/hook" }, "url: must be an http or https address"],
  [{ url: "not an address" }, "url: must be an http or https address"],
  [{ url: "https://game.test", events: ["match.won"] }, "events[0]"],
])("a webhook like %j is refused", async (fields, message) => {
  const { status, body } = await server.api("POST", "/webhooks", fields);
  expect([status, body.error.message]).toEqual([400, expect.stringContaining(message)]);
});
