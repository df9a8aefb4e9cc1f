import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { eventually } from "../support/eventually";
import {
  allocate,
  callsOf,
  callsRecorded,
  confirmed,
  except,
  hang,
  pass,
  serverWithAllocators,
  sessionIs,
  standIn,
} from "./allocators";

const server = serverWithAllocators();

const problemsOf = async (queue: string) =>
  (await server.services.sessions.problems()).filter((one) => one.queue === queue);
const statusOf = async (matchId: string) => (await server.services.matches.get(matchId)).status;

describe("a webhook allocator", () => {
  test("is asked to create, start and destroy, in signed calls", async () => {
    const allocator = await standIn(except("session.create", hang));
    const queue = await server.queue({
      session: { provider: "webhook", url: `${allocator.url}/allocate` },
      attributes: { map: { type: "text", default: "dunes", source: "player" } },
      rules: [{ id: "ping", type: "latency", max: 100 }],
      readyCheck: false,
    });
    const players = await Promise.all([server.player(), server.player()]);
    await Promise.all(players.map((player) => player.must("queue:join", { queue, latencies: { eu: 20 } })));

    const [create] = await callsOf(allocator, "session.create");
    const { matchId } = create.json.data;
    const side = { players: [{ attributes: { map: "dunes" }, rating: 1500, pingMs: 20 }] };
    expect(create.json.data).toMatchObject({ queue, region: "eu", teams: [side, side] });
    expect(create.headers["idempotency-key"]).toBe(create.headers["webhook-id"]);
    expect((await players[0].reaches("ready_check")).match?.session).toBeUndefined();

    allocate(create);
    const session = { id: `s-${matchId}`, provider: "webhook", connection: { host: "game.test", port: 7777 } };
    for (const player of players) expect((await player.reaches("in_match")).match?.session).toMatchObject(session);
    await sessionIs(server, matchId, { step: "run" });
    expect(await statusOf(matchId)).toBe("active");

    await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
    await sessionIs(server, matchId, { step: "closed" });
    await server.api("DELETE", `/matches/${matchId}/result`);
    await pass(server, 60);
    const verifier = new Webhook((await server.api("GET", "/sessions/secret")).body.secret);
    expect(allocator.requests.map(({ text, headers }) => verifier.verify(text, headers))).toMatchObject([
      { type: "session.create" },
      { type: "session.start", data: { matchId, sessionId: session.id } },
      { type: "session.destroy", data: { matchId, sessionId: session.id } },
    ]);
    const { body } = await server.api("GET", `/matches/${matchId}/sessions`);
    expect(body.items).toMatchObject([{ sessionId: session.id, calls: [{ ok: true }, { ok: true }, { ok: true }] }]);
  });

  test.each(["disputed", "cancelled", "expired"])("destroys the session of a match that is %s", async (ending) => {
    const allocator = await standIn(allocate);
    const { queue, players, matchId } = await confirmed(server, allocator.url);
    await sessionIs(server, matchId, { step: "run" });
    // The address of that moment is the one that has the session.
    await server.queue({ session: { provider: "local" } }, queue);

    if (ending === "cancelled") await server.api("POST", `/matches/${matchId}/cancel`, {});
    if (ending === "expired") await pass(server, 3601);
    if (ending === "disputed") {
      await players[0].must("match:report", { matchId, ranks: [1, 2] });
      await players[1].must("match:report", { matchId, ranks: [2, 1] });
    }
    await sessionIs(server, matchId, { step: "closed" });
    expect(allocator.ofType("session.destroy")).toMatchObject([{ json: { data: { sessionId: `s-${matchId}` } } }]);
  });

  test("destroys a session that arrives after its match was cancelled", async () => {
    const allocator = await standIn(except("session.create", hang));
    const { matchId } = await confirmed(server, allocator.url);
    const [create] = await callsOf(allocator, "session.create");
    await server.api("POST", `/matches/${matchId}/cancel`, {});
    await pass(server, 1);
    expect(allocator.ofType("session.destroy")).toEqual([]);

    allocate(create);
    await sessionIs(server, matchId, { step: "closed" });
    expect(allocator.ofType("session.destroy")).toMatchObject([{ json: { data: { sessionId: `s-${matchId}` } } }]);
    expect(allocator.ofType("session.start")).toEqual([]);
    expect((await server.services.matches.get(matchId)).session).toBeNull();
  });

  test("gets the same call again after an error", async () => {
    const allocator = await standIn(({ reply }) => reply(503, "No server is free"));
    const { queue, players, matchId } = await confirmed(server, allocator.url);
    await callsRecorded(server, matchId, 1);
    allocator.handler = allocate;
    await pass(server, 0.5);

    await players[0].reaches("in_match");
    const [first, second] = allocator.ofType("session.create");
    expect([second.text, second.headers["idempotency-key"]]).toEqual([first.text, first.headers["idempotency-key"]]);
    expect(await problemsOf(queue)).toEqual([]);
  });

  test("that ignores the idempotency key has its surplus session destroyed", async () => {
    const allocator = await standIn(except("session.create", hang));
    const { players, matchId } = await confirmed(server, allocator.url);
    await callsOf(allocator, "session.create");
    await pass(server, 4);
    const [slow, repeated] = await callsOf(allocator, "session.create", 2);

    repeated.reply(200, { id: "kept" });
    await players[0].reaches("in_match");
    slow.reply(200, { id: "surplus" });
    await eventually(async () =>
      expect(await server.services.sessions.ofMatch(matchId)).toMatchObject([
        { sessionId: "kept", step: "run" },
        { sessionId: "surplus", step: "closed" },
      ]),
    );
    expect(allocator.ofType("session.destroy")).toMatchObject([{ json: { data: { sessionId: "surplus" } } }]);
  });

  test("is asked to destroy until it has, and the dashboard says so meanwhile", async () => {
    const allocator = await standIn(except("session.destroy", ({ reply }) => reply(500, "Busy")));
    const { queue, matchId } = await confirmed(server, allocator.url);
    await sessionIs(server, matchId, { step: "run" });
    await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 1] });
    for (const calls of [3, 4]) {
      await callsRecorded(server, matchId, calls);
      await pass(server, 1);
    }
    await callsRecorded(server, matchId, 5);
    expect(await problemsOf(queue)).toMatchObject([{ kind: "session_not_destroyed" }]);

    allocator.handler = ({ reply }) => reply(404, "It is gone already");
    await pass(server, 2);
    await sessionIs(server, matchId, { step: "closed" });
    expect(await problemsOf(queue)).toEqual([]);
  });

  test("keeps a match whose session does not start at once", async () => {
    const allocator = await standIn(except("session.start", ({ reply }) => reply(500)));
    const { players, matchId } = await confirmed(server, allocator.url);
    await callsRecorded(server, matchId, 2);
    await players[0].reaches("in_match");
    expect(await statusOf(matchId)).toBe("confirmed");

    allocator.handler = allocate;
    await pass(server, 1);
    await sessionIs(server, matchId, { step: "run" });
    expect(await statusOf(matchId)).toBe("active");
  });

  test("verifies with either secret for a day after a rotation", async () => {
    const secretOf = async (method: string, path: string) => new Webhook((await server.api(method, path)).body.secret);
    const old = await secretOf("GET", "/sessions/secret");
    const fresh = await secretOf("POST", "/sessions/secret/rotate");
    const allocator = await standIn(allocate);
    await confirmed(server, allocator.url);
    const [create] = await callsOf(allocator, "session.create");
    for (const verifier of [old, fresh]) expect(verifier.verify(create.text, create.headers)).toEqual(create.json);

    await callsOf(allocator, "session.start");
    await pass(server, 24 * 3600);
    const [destroy] = await callsOf(allocator, "session.destroy");
    expect(fresh.verify(destroy.text, destroy.headers)).toEqual(destroy.json);
    expect(() => old.verify(destroy.text, destroy.headers)).toThrow("No matching signature");
  });
});

describe("when allocation fails", () => {
  test("tickets return with their wait time, nobody is punished, and nothing is retried in a tight loop", async () => {
    const allocator = await standIn(({ reply }) => reply(500, "Out of\u0000 servers"));
    const { queue, players, matchId, since } = await confirmed(server, allocator.url);
    for (const [index, pauseSeconds] of [0.5, 1, 2, 3, 3, 0.5].entries()) {
      await callsRecorded(server, matchId, index + 1);
      expect(await statusOf(matchId)).toBe("confirmed");
      await pass(server, pauseSeconds);
    }

    for (const [index, player] of players.entries()) {
      const { ticket, cooldown, notice } = await player.reaches("queued");
      expect([ticket?.since, cooldown, notice?.kind]).toEqual([since[index], undefined, "match_cancelled"]);
    }
    expect(await server.services.matches.get(matchId)).toMatchObject({
      status: "cancelled",
      endReason: "allocation_failed",
    });
    expect(await problemsOf(queue)).toMatchObject([
      { kind: "allocation_failed", message: expect.stringContaining("Answered 500: Out of servers") },
    ]);
    await sessionIs(server, matchId, { step: "closed" });
    expect(allocator.requests).toHaveLength(6);

    await pass(server, 4);
    expect(await server.database.prisma.match.count({ where: { queueId: queue } })).toBe(1);
    await pass(server, 1.5);
    expect((await players[0].reaches("ready_check")).match?.id).not.toBe(matchId);
  });

  test("a hanging allocator gets 10 s, holds up no other, and is told to free what it may have made", async () => {
    const hanging = await standIn(except("session.create", hang));
    const stuck = await confirmed(server, hanging.url);
    await callsOf(hanging, "session.create");
    const served = await confirmed(server, (await standIn(allocate)).url);
    await served.players[0].reaches("in_match");

    await pass(server, 10);
    await stuck.players[0].reaches("queued");
    expect(await problemsOf(stuck.queue)).toMatchObject([{ message: expect.stringContaining("did not answer") }]);
    for (const { response } of hanging.requests) response.destroy();
    const [destroy] = await callsOf(hanging, "session.destroy");
    expect(destroy.json.data).toMatchObject({ matchId: stuck.matchId, sessionId: null });
  });

  test.each([
    ["<html>Welcome</html>", "not a JSON object: <html>Welcome"],
    ['{"id":{}}', "The reply's id must be a text"],
    ['{"connection":"a\\u0000b"}', "reply.connection: must be valid text"],
    [JSON.stringify({ connection: "x".repeat(70_000) }), "The reply is over 64 KiB"],
  ])("an unusable reply is named: %#", async (body, cause) => {
    const allocator = await standIn(except("session.create", ({ reply }) => reply(200, body)));
    const { matchId } = await confirmed(server, allocator.url);
    await sessionIs(server, matchId, { calls: [{ ok: false, detail: expect.stringContaining(cause) }] });
  });

  test("an allocator that is down is not asked to destroy anything", async () => {
    const allocator = await standIn();
    allocator.close();
    const { matchId } = await confirmed(server, allocator.url);
    await callsRecorded(server, matchId, 1);
    await pass(server, 10);
    await sessionIs(server, matchId, { step: "closed", calls: [{ detail: "The connection was refused" }] });
  });
});

test("a local session needs no row", async () => {
  const { matchId } = await server.match(await server.queue());
  expect((await server.api("GET", `/matches/${matchId}/sessions`)).body.items).toEqual([]);
});

test("a closed session's row is deleted after a week, and a running one's is not", async () => {
  const allocator = await standIn(allocate);
  const queue = await server.queue({
    session: { provider: "webhook", url: allocator.url },
    maxMatchSeconds: 9 * 86_400,
  });
  const [over, running] = [await server.match(queue), await server.match(queue)];
  await server.api("POST", `/matches/${over.matchId}/result`, { ranks: [1, 2] });
  await sessionIs(server, over.matchId, { step: "closed" });
  await pass(server, 8 * 86_400);
  expect(await server.services.sessions.ofMatch(over.matchId)).toEqual([]);
  expect(await server.services.sessions.ofMatch(running.matchId)).toHaveLength(1);
});
