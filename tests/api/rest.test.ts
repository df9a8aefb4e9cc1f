import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { API_KEY, DUEL, newId, serverForTests } from "../support/server";

const server = serverForTests();
const authorization = `Bearer ${API_KEY}`;

async function send(method, path, body?, headers = {}) {
  const response = await fetch(server.url + path, { method, body, headers: { authorization, ...headers } });
  return { status: response.status, body: await response.json() };
}

describe("REST", () => {
  test("decodes ids in the path, which win over the body", async () => {
    const saved = await server.api("PUT", `/players/${encodeURIComponent("a|b@c")}`, { id: "other", name: "Ada" });
    expect(saved).toMatchObject({ status: 200, body: { id: "a|b@c", name: "Ada" } });
    expect((await server.api("GET", "/players/a|b@c")).body.name).toBe("Ada");
    expect((await server.api("GET", "/players/other")).status).toBe(404);
  });

  test("takes no body, and JSON under any content type", async () => {
    const id = newId("player");
    expect((await send("PUT", `/api/v1/players/${id}`, '{"name":"Bo"}')).body.name).toBe("Bo");
    expect((await send("POST", `/api/v1/players/${id}/tokens`)).body.token).toEqual(expect.any(String));
  });

  test("reads query parameters as their types", async () => {
    const queue = await server.queue();
    const stale = await server.api("PUT", `/queues/${queue}?ifVersion=7`, { config: { ...DUEL, paused: true } });
    expect(stale.body.error.code).toBe("conflict");
    const wrong = await server.api("PUT", `/queues/${queue}?ifVersion=seven`, { config: DUEL });
    expect(wrong.body.error.message).toMatch(/^ifVersion: /);
  });

  test.each([
    ["GET", "/api/v1/nothing", undefined, 404, "not_found", /no route GET \/nothing/],
    ["PATCH", "/api/v1/queues/x", undefined, 404, "not_found", /takes GET, PUT/],
    ["GET", "/api/v1/players/%E0%A4", undefined, 400, "invalid", /percent-encoded/],
    ["GET", "/api/v1/players/a%20b", undefined, 400, "invalid", /^id: /],
    ["PUT", "/api/v1/players/a", '{"name":', 400, "invalid", /not valid JSON/],
    ["PUT", "/api/v1/players/a", "[]", 400, "invalid", /JSON object/],
    ["PUT", "/api/v1/players/a", '{"__proto__":{}}', 400, "invalid", /__proto__/],
    ["PUT", "/api/v1/players/a", Buffer.from([0xff]), 400, "invalid", /UTF-8/],
    ["PUT", "/api/v1/players/a", " ".repeat(8 * LIMITS.bodyBytes), 413, "too_large", /at most/],
  ])("refuses %s %s (case %#)", async (method, path, body, status, code, message) => {
    const error = { code, message: expect.stringMatching(message) };
    expect(await send(method, path, body)).toMatchObject({ status, body: { error } });
  });

  test.each([
    ["its stated length", { "content-length": 10 * LIMITS.bodyBytes }, "{"],
    ["its first excess byte", { "transfer-encoding": "chunked" }, " ".repeat(LIMITS.bodyBytes + 1)],
  ])("refuses a large body by %s, without waiting for the rest", async (_, headers, start) => {
    const sending = request(`${server.url}/api/v1/players/a`, {
      method: "PUT",
      headers: { authorization, ...headers },
    });
    const status = new Promise((resolve) => sending.on("response", (response) => resolve(response.statusCode)));
    sending.write(start);
    expect(await status).toBe(413);
    sending.destroy();
  });

  test("tells a missing or wrong credential from a weak one", async () => {
    const player = await server.player();
    const { token } = await server.services.tokens.mint(player.id, 5);
    const statusWith = async (credential) => (await server.api("GET", "/queues", undefined, credential)).status;
    expect(await Promise.all([null, "wrong", `${token}x`, token, API_KEY].map(statusWith))).toEqual([
      401, 401, 401, 403, 200,
    ]);
  });
});

describe("tRPC", () => {
  const json = { "content-type": "application/json" };

  test("serves queries and mutations", async () => {
    const saved = await send("POST", "/api/trpc/players.save", '{"id":"t1","name":"Cy"}', json);
    expect(saved.body.result.data.name).toBe("Cy");
    const read = await send("GET", `/api/trpc/players.get?input=${encodeURIComponent('{"id":"t1"}')}`);
    expect(read.body.result.data.name).toBe("Cy");
  });

  test("refuses in its own shape, with the contract's error inside", async () => {
    const large = await send("POST", "/api/trpc/players.save", " ".repeat(LIMITS.bodyBytes + 1), json);
    expect(large).toMatchObject({ status: 413, body: { error: { data: { error: { code: "too_large" } } } } });
    const stranger = await send("GET", "/api/trpc/queues.list", undefined, { authorization: "Bearer wrong" });
    expect(stranger).toMatchObject({ status: 401, body: { error: { data: { error: { code: "unauthorized" } } } } });
  });
});

test.each(["/api/v1/imports", "/api/trpc/imports.preview"])("%s reads a large body only from who may", async (path) => {
  const headers = { "content-type": "application/json", "content-length": 2 * LIMITS.bodyBytes };
  const stranger = request(server.url + path, { method: "POST", headers });
  stranger.write("{");
  const [{ statusCode }] = await once(stranger, "response");
  stranger.destroy();
  expect(statusCode).toBe(401);

  const body = JSON.stringify({ base64: btoa("id\nada") }).padEnd(2 * LIMITS.bodyBytes);
  expect((await send("POST", path, body, { "content-type": "application/json" })).status).toBe(200);
});

test("the probes need no key", async () => {
  for (const path of ["/healthz", "/readyz"]) expect((await fetch(server.url + path)).status).toBe(200);
});
