import { expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { listProcedures } from "@/server/api/http/procedures";
import { type Outline, outlineOf } from "@/server/core/fields/outline";
import { fieldMeant } from "@/server/core/fields/slips";
import { UnknownFields } from "@/server/features/insights/overview/unknown-fields";
import { API_KEY, DUEL, newId, serverForTests } from "../support/server";
import { staffMember } from "../support/staff";

const server = serverForTests();
const WARNING = "matchwright-warning";

async function problems(): Promise<string[]> {
  const { call } = await staffMember(server, "viewer");
  const { items } = (await call("overview.problems")).data;
  return items.filter(({ kind }) => kind === "unknown_field").map(({ message }) => message);
}

test("a slip is refused by name, and nothing is done", async () => {
  const [queue, { id }] = [await server.queue(), await server.player()];
  const slips = [
    ["PUT", `/players/${id}/ban`, { reason: "Spam", durationHours: 1 }, "durationMinutes"],
    ["PUT", `/players/${id}/ban?durationDays=1`, { reason: "Spam" }, "durationMinutes"],
    ["POST", "/tickets", { queue, players: [{ id }], filter: { code: "x" } }, "filters"],
    ["POST", "/tickets", { queue, players: [{ id, atributes: {} }] }, "attributes"],
    ["PUT", `/queues/${queue}`, { config: DUEL, ifversion: 9 }, "ifVersion"],
    ["PUT", `/players/${id}`, { ratings: { [queue]: { rating: 1, Games: 3 } } }, "games"],
    ["GET", "/players?Limit=1", undefined, "limit"],
    ["GET", "/exports/players?fromat=json", undefined, "format"],
  ] as const;
  for (const [method, path, body, meant] of slips) {
    const { error } = (await server.api(method, path, body)).body;
    expect(error, path).toMatchObject({ code: "invalid", message: expect.stringContaining(`did you mean ${meant}?`) });
  }
  const { state } = (await server.api("GET", `/players/${id}`)).body;
  expect([state.status, state.ban]).toEqual(["idle", undefined]);
});

test("any other unknown field is accepted, and named to the caller and the operator", async () => {
  const [queue, { id }] = [await server.queue(), await server.player()];
  const { status, headers } = await server.api("POST", "/tickets?trace=1", { queue, players: [{ id, nick: "A" }] });
  expect([status, headers.get(WARNING)]).toEqual([200, 'Ignored the unknown fields "players[0].nick", "trace"']);
  expect(await problems()).toEqual([
    'POST /tickets was sent unknown fields, which were ignored: "players[].nick", "trace".',
  ]);
  expect((await server.api("GET", "/queues?page=2")).headers.get(WARNING)).toContain('"page"');
  expect((await server.api("GET", "/players?limit=2")).headers.has(WARNING)).toBe(false);
  await server.advance(16 * 60);
  expect(await problems()).toEqual([]);
});

test("a route that refuses unknown fields in its body still ignores them in its query", async () => {
  const grant = { channels: ["a"], players: ["b"], permissions: ["read"] };
  expect((await server.api("POST", "/grants?_=1&__proto__=2&%00=3", grant)).status).toBe(200);
  expect((await server.api("POST", "/grants", { ...grant, colour: 1 })).status).toBe(400);
});

test("a page of an allowed origin may read the warning", async () => {
  const origin = "https://game.example.com";
  await server.api("PUT", "/settings", { allowedOrigins: [origin] });
  const { headers } = await fetch(`${server.url}/api/v1/queues?x=1`, {
    headers: { origin, authorization: `Bearer ${API_KEY}` },
  });
  expect(headers.get("access-control-expose-headers")).toContain(WARNING);
});

test("a flood of odd names gives a short header, few problems and little news between nodes", async () => {
  const names = Array.from({ length: 500 }, (_, index) => [`\r\nSet-Cookie: ${index}${"😀".repeat(40)}`, 1]);
  const { status, headers } = await server.api("PUT", `/players/${newId("p")}`, Object.fromEntries(names));
  expect([status, headers.has("set-cookie")]).toEqual([200, false]);
  expect(headers.get(WARNING)).toMatch(/^[ -~]{1,1300}$/);

  const { cluster, insights } = server.services;
  const listener = new UnknownFields(server.services);
  let news = 0;
  const stop = cluster.subscribe("unknown-fields.seen", () => news++);
  for (let index = 0; index < 1000; index++) insights.unknownFields.record("GET /a", [`f${index}`]);
  stop();
  expect(news).toBe(10);
  expect(await listener.problems()).toMatchObject([{ message: expect.stringContaining('"f0"') }]);
  expect((await problems())[0]!.match(/"f\d+"/g)).toHaveLength(LIMITS.unknownFieldsNamed);
  for (let index = 0; index < 30; index++) insights.unknownFields.record(`GET /${index}`, ["x"]);
  expect(await problems()).toHaveLength(LIMITS.unknownFieldProblems);
});

test("socket commands follow the same rules", async () => {
  const [queue, player] = [await server.queue(), await server.player()];
  expect((await player.send("queue:join", { queue, filter: { code: "x" } })).error).toMatchObject({
    code: "invalid",
    fields: [{ path: "filter", message: "is not a field; did you mean filters?" }],
  });
  const clean = await player.must("queue:join", { queue, attributes: null, latencies: null, filters: null });
  expect(clean).not.toHaveProperty("warning");
  expect(await player.send("queue:leave", { why: 1 })).toEqual({
    ok: true,
    warning: 'Ignored the unknown field "why"',
  });
  expect(await problems()).toContain('queue:leave was sent an unknown field, which was ignored: "why".');
});

test("null counts as absent, except where it removes something", async () => {
  const [id, queue] = [newId("player"), newId("queue")];
  await server.api("PUT", `/players/${id}`, { name: "Ada", attributes: { a: 1, b: 2 } });
  const kept = await server.api("PUT", `/players/${id}?name=Bo`, { name: null, attributes: null, ratings: null });
  expect(kept.body).toMatchObject({ name: "Bo", attributes: { a: 1, b: 2 } });
  expect((await server.api("PUT", `/players/${id}`, { attributes: { a: null } })).body.attributes).toEqual({ b: 2 });

  const config = { teams: [{ ...DUEL.teams[0], minSize: null }], rules: null };
  expect((await server.api("PUT", `/queues/${queue}`, { config, ifVersion: null })).body.config).toEqual(DUEL);
  const ticket = await server.api("POST", "/tickets", { queue, players: [{ id, attributes: null }], filters: null });
  expect([ticket.status, ticket.headers.has(WARNING)]).toEqual([200, false]);
  expect((await server.api("POST", "/tickets", { queue: null, players: [{ id }] })).status).toBe(400);
});

test("an answer can be sent back whole", async () => {
  const saved = {
    [`/queues/${newId("queue")}`]: { config: DUEL },
    [`/players/${newId("player")}`]: { ratings: { [await server.queue()]: { rating: 1200 } } },
    [`/players/${(await server.player()).id}/mute`]: { reason: "Spam" },
    [`/metrics/${newId("metric")}`]: { event: "round", aggregate: "count" },
    [`/channels/${newId("channel")}`]: {},
    [`/regions/${newId("region")}`]: {},
    "/settings": {},
  };
  for (const [path, body] of Object.entries(saved)) {
    const first = await server.api("PUT", path, body);
    expect([first.status, (await server.api("PUT", path, first.body)).status], path).toEqual([200, 200]);
  }
});

test("no field that a GET answers with is a slip at another method of its path", () => {
  const namesIn = (outline: Outline) => (outline?.kind === "object" ? [...outline.fields.keys()] : []);
  const routes = listProcedures().flatMap(({ meta: { openapi }, input, output }) =>
    openapi && input ? [{ ...openapi, takes: namesIn(outlineOf(input)), gives: namesIn(outlineOf(output!)) }] : [],
  );
  const clashes = routes.flatMap(({ method, path, takes, gives }) =>
    (routes.find((other) => other.method === "GET" && other.path === path)?.gives ?? [])
      .filter((name) => !takes.includes(name) && !gives.includes(name) && fieldMeant(name, 1, takes))
      .map((name) => `${method} ${path}: ${name}`),
  );
  expect(clashes).toEqual([]);
});
