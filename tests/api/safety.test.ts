import { describe, expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { API_KEY, newId, serverForTests } from "../support/server";
import { callProcedure, PASSWORD, signIn, staffMember } from "../support/staff";

const GAME = "https://game.example.com";

describe("origins", () => {
  const server = serverForTests();
  const preflight = (origin, path = "/api/v1/guests") =>
    fetch(server.url + path, { method: "OPTIONS", headers: { origin } });

  test("an allowed origin may call REST, without cookies, as soon as it is saved", async () => {
    expect((await preflight(GAME)).status).toBe(403);
    const saved = await server.api("PUT", "/settings", { allowedOrigins: ["HTTPS://Game.Example.com:443/", GAME] });
    expect(saved.body.allowedOrigins).toEqual([GAME]);
    const { status, headers } = await preflight(GAME);
    expect([status, headers.get("access-control-allow-origin")]).toEqual([204, GAME]);
    expect(headers.has("access-control-allow-credentials")).toBe(false);
    const refusal = await fetch(`${server.url}/api/v1/queues`, { headers: { origin: GAME } });
    expect([refusal.status, refusal.headers.get("access-control-allow-origin")]).toEqual([401, GAME]);
    expect((await preflight(`${GAME}.example.org`)).status).toBe(403);
    expect((await preflight(GAME, "/api/trpc/staff.me")).headers.has("access-control-allow-origin")).toBe(false);
  });

  test.each(["game.example.com", `${GAME}/play`, "https://*.example.com", "null"])(
    "%s is no origin",
    async (origin) => {
      const { body } = await server.api("PUT", "/settings", { allowedOrigins: [origin] });
      expect(body.error.message).toMatch(/^allowedOrigins\[0\]: must be an origin/);
    },
  );

  test("a cookie makes changes only from the server's own pages, even with all origins allowed", async () => {
    await server.api("PUT", "/settings", { allowedOrigins: ["*"] });
    const { cookie, email } = await staffMember(server, "operator");
    const statuses = async (from) => {
      const headers = { cookie, ...from };
      return [
        (await callProcedure(server, "players.save", { id: newId("player") }, headers)).status,
        (await fetch(`${server.url}/api/v1/players/someone`, { method: "PUT", headers })).status,
      ];
    };
    for (const own of [{ origin: server.url }, { origin: "http://localhost:1", "sec-fetch-site": "same-origin" }]) {
      expect(await statuses(own)).toEqual([200, 200]);
    }
    for (const other of [{ origin: GAME }, { origin: "null" }, { "sec-fetch-site": "same-site" }]) {
      expect(await statuses(other)).toEqual([403, 403]);
    }
    expect((await signIn(server, email, PASSWORD, { origin: GAME })).status).toBe(403);
  });

  test("a forwarding header counts for nothing unless a proxy is trusted", async () => {
    const { email } = await staffMember(server, "viewer");
    const { setCookie } = await signIn(server, email, PASSWORD, { "x-forwarded-proto": "https" });
    expect(setCookie).toMatch(/; HttpOnly; SameSite=Lax$/);
  });
});

describe("behind an HTTPS proxy, with rate limits", () => {
  const env = { PUBLIC_URL: "https://play.example.com", TRUST_PROXY: "1", RATE_LIMITS: "on", GUEST_PLAY: "on" };
  const server = serverForTests({ env });
  const from = (address) => ({ "x-forwarded-for": address });
  const post = (path, body, headers) =>
    fetch(`${server.url}/api/v1${path}`, { method: "POST", headers, body: JSON.stringify(body) });

  /** Sends bursts until one request is refused. A slow machine may need several to fit the rate's window. */
  async function firstRefusal(burst: number, send: (n: number) => Promise<Response>) {
    for (let round = 0; round < 10; round++) {
      const responses = await Promise.all(Array.from({ length: burst }, (_, n) => send(round * burst + n)));
      const bodies = await Promise.all(responses.map((response) => response.json()));
      const index = responses.findIndex(({ status }) => status === 429);
      if (index >= 0) return { ...bodies[index].error, retryAfter: responses[index].headers.get("retry-after") };
    }
  }

  test("cookies are secure, and browsers are told to stay on HTTPS", async () => {
    const { email } = await staffMember(server, "viewer");
    expect((await signIn(server, email)).setCookie).toMatch(/^__Secure-.*; HttpOnly; Secure; SameSite=Lax$/);
    expect((await fetch(`${server.url}/healthz`)).headers.get("strict-transport-security")).toMatch(/^max-age=\d+/);
  });

  test("a setting that the environment fixes cannot be changed", async () => {
    expect((await server.api("PUT", "/settings", { guestPlay: false })).body.error.message).toMatch(/GUEST_PLAY/);
    const saved = await server.api("PUT", "/settings", { guestPlay: true, allowedOrigins: [GAME] });
    expect(saved.body).toEqual({ guestPlay: true, allowedOrigins: [GAME], fixed: ["guestPlay"] });
  });

  test("sign-ins are limited by address, whatever the caller claims before the proxy's entry", async () => {
    for (let n = 0; n < LIMITS.signInsPerAddressPerMinute; n++) {
      await server.services.accounts.throttleSignIn("192.0.2.1", newId("account"));
    }
    const login = { username: "ada", password: PASSWORD };
    const refused = await post("/accounts/sign-in", login, from("198.51.100.7, 192.0.2.1"));
    expect(refused.status).toBe(429);
    expect(Number(refused.headers.get("retry-after"))).toBe((await refused.json()).error.retryAfterSeconds);
    expect((await signIn(server, "ada@example.com", PASSWORD, from("192.0.2.1"))).status).toBe(429);
    expect((await post("/accounts/sign-in", login, from("192.0.2.2"))).status).toBe(401);
  });

  test("sign-ins are limited by account, from whichever addresses", async () => {
    for (let n = 0; n < LIMITS.signInsPerAccountPer15Minutes; n++) {
      await server.services.accounts.throttleSignIn(newId("address"), "staff:bo@example.com");
    }
    expect((await signIn(server, "BO@example.com", PASSWORD, from("192.0.2.3"))).body.error.message).toMatch(
      /one account/,
    );
    expect((await signIn(server, "cy@example.com", PASSWORD, from("192.0.2.3"))).status).toBe(401);
  });

  test("new guests are limited by address, but not for a game's key", async () => {
    const create = (headers) => post("/guests", { name: "Ada" }, headers);
    const refusal = await firstRefusal(LIMITS.guestsPerAddressPerMinute + 1, () => create(from("192.0.2.4")));
    expect(refusal).toMatchObject({ message: expect.stringMatching(/new guests/), retryAfter: expect.any(String) });
    expect((await create({ ...from("192.0.2.4"), authorization: `Bearer ${API_KEY}` })).status).toBe(200);
    expect((await create(from("192.0.2.5"))).status).toBe(200);
  });
});

describe("credentials", () => {
  const server = serverForTests();

  test("a key shows once, is stored hashed, notes its use and ends when revoked", async () => {
    const { key, id } = (await server.api("POST", "/keys", { name: "Backend", scopes: ["game"] })).body;
    const listed = async () => (await server.api("GET", "/keys")).body.items.find((item) => item.id === id);
    expect(await listed()).toMatchObject({ scopes: ["game"], hint: key.slice(0, 10), lastUsedAt: null });
    expect((await server.api("GET", "/queues", undefined, key)).status).toBe(200);
    expect((await listed()).lastUsedAt).toBe(server.clock.now().toISOString());
    const { prisma } = server.database;
    const stored = [await listed(), await prisma.apiKey.findMany(), await prisma.auditEntry.findMany()];
    expect(JSON.stringify(stored)).not.toContain(key);

    await server.api("DELETE", `/keys/${id}`);
    expect((await server.api("GET", "/queues", undefined, key)).status).toBe(401);
    const entries = await prisma.auditEntry.findMany({ where: { targetId: id }, orderBy: { id: "asc" } });
    expect(entries.map(({ action }) => action)).toEqual(["key.create", "key.revoke"]);
  });

  test("a revoked player token is refused", async () => {
    const { playerId, token } = (await server.api("POST", "/guests", { name: "Ada" })).body;
    await server.advance(1);
    await server.api("DELETE", `/players/${playerId}/tokens`);
    expect((await server.api("GET", "/me/account", undefined, token)).body.error.message).toMatch(/revoked/);
  });

  test("/metrics needs the view scope", async () => {
    const keyWith = async (scope) => (await server.api("POST", "/keys", { name: scope, scopes: [scope] })).body.key;
    const status = async (key) =>
      (await fetch(`${server.url}/metrics`, { headers: key ? { authorization: `Bearer ${key}` } : {} })).status;
    expect(await Promise.all([null, await keyWith("game"), await keyWith("view")].map(status))).toEqual([
      401, 403, 200,
    ]);
  });
});
