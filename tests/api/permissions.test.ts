import { beforeAll, describe, expect, test } from "vitest";
import { listProcedures } from "@/server/api/http/procedures";
import { ROLES, SCOPES } from "@/server/core/actor";
import { serverForTests } from "../support/server";
import { callProcedure, staffMember } from "../support/staff";

/** What each caller holds. Written out, so that a change to the server's own table of roles fails here. */
const HOLDS = {
  stranger: [],
  player: ["player"],
  viewer: ["view"],
  moderator: ["view", "moderate"],
  operator: ["view", "moderate", "operate", "profiles"],
  admin: ["view", "moderate", "operate", "profiles", "game", "admin"],
  ...Object.fromEntries(SCOPES.map((scope) => [`${scope} key`, [scope]])),
};

/** The lowest role that may call each of these. Players and strangers may call none of them. */
const LOWEST_ROLE = {
  viewer: [
    "GET /queues/{id}",
    "GET /players/{id}",
    "GET /matches/{id}",
    "GET /tickets/{id}/explain",
    "GET /channels/{id}/members",
  ],
  moderator: [
    ...["DELETE /players/{id}/cooldown", "PUT /players/{id}/ban", "PUT /players/{id}/mute", "PUT /matches/{id}/result"],
    ...[
      "POST /matches/{id}/cancel",
      "PUT /channels/{id}/members/{playerId}",
      "DELETE /channels/{id}/members/{playerId}",
    ],
  ],
  operator: [
    "PUT /queues/{id}",
    "PUT /players/{id}",
    "PUT /channels/{id}",
    "PUT /bots/{queue}",
    "PUT /metrics/{id}",
    "PUT /decisions/{id}",
    "POST /imports",
    "GET /exports/players",
  ],
  admin: [
    ...["POST /grants", "GET /webhooks", "POST /webhooks", "GET /sessions/secret"],
    ...["GET /staff", "PUT /staff/{id}/role", "POST /invitations", "GET /keys", "POST /keys", "PUT /settings"],
    ...["POST /players/{id}/tokens", "POST /tickets", "POST /matches/{id}/answers", "POST /matches/{id}/result"],
  ],
};

/** Opening a procedure to everybody takes a line here. */
const PUBLIC = [
  ...["staff.me", "staff.needsSetup", "invitations.inspect", "invitations.accept"],
  ...["playerAccounts.createGuest", "playerAccounts.signIn", "joinTokens.keys", "lobby.get"],
];

/** Refused right after the permission check, so that a caller who passes that changes nothing. */
const REFUSED_INPUT = '{"__proto__":1}';

const server = serverForTests();
const procedures = listProcedures();
const headersOf = { stranger: {} };

beforeAll(async () => {
  const bearer = (credential) => ({ authorization: `Bearer ${credential}` });
  headersOf["player"] = bearer((await server.api("POST", "/guests", { name: "Ada" })).body.token);
  for (const role of ROLES) headersOf[role] = { cookie: (await staffMember(server, role)).cookie };
  for (const scope of SCOPES) {
    headersOf[`${scope} key`] = bearer((await server.api("POST", "/keys", { name: scope, scopes: [scope] })).body.key);
  }
});

const verdictOf = (status) => (status === 401 || status === 403 ? status : "passes");

async function tryRoute(route: string, headers, body: string) {
  const [method, path] = route.split(" ");
  const url = `${server.url}/api/v1${path.replace(/\{\w+\}/g, "nothing")}`;
  const response = await fetch(url, { method, headers, body: method === "GET" ? undefined : body });
  const text = await response.text();
  const message: string = response.ok ? "" : JSON.parse(text).error.message;
  expect(message).not.toMatch(/^There is no route/);
  expect(response.status).toBeLessThan(500);
  return { status: response.status, message };
}

async function asEachCaller(attempt: (headers) => Promise<unknown>) {
  const verdicts = Object.keys(HOLDS).map(async (caller) => [caller, await attempt(headersOf[caller])]);
  return Object.fromEntries(await Promise.all(verdicts));
}

function expectedFor(access: readonly string[]) {
  const verdict = (holds: string[]) => {
    if (access.some((need) => need === "public" || holds.includes(need))) return "passes";
    return holds.length === 0 ? 401 : 403;
  };
  return Object.fromEntries(Object.entries(HOLDS).map(([caller, holds]) => [caller, verdict(holds)]));
}

test.each(procedures)("$path lets in exactly those whom it names", async ({ path, type, meta }) => {
  const { access = [], openapi } = meta;
  expect(access, "Start the procedure with allow(...) or allowAnybody()").not.toEqual([]);
  expect(access.includes("public"), "whether it is listed in PUBLIC").toBe(PUBLIC.includes(path));
  if (type === "mutation" && path !== "staff.changePassword") expect(access).not.toContain("view");

  const input = JSON.parse(REFUSED_INPUT);
  const byTrpc = await asEachCaller(async (headers) =>
    verdictOf((await callProcedure(server, path, input, headers)).status),
  );
  expect(byTrpc).toEqual(expectedFor(access));
  if (!openapi) return;
  const byRest = await asEachCaller(async (headers) => {
    const { status, message } = await tryRoute(`${openapi.method} ${openapi.path}`, headers, "{");
    // A GET has no body to break, so it runs, and may go on to refuse a player for want of a grant.
    return status === 403 && !message.startsWith("This needs") ? "passes" : verdictOf(status);
  });
  expect(byRest).toEqual(byTrpc);
});

describe.each(ROLES)("from %s upwards", (lowest) => {
  test.each(LOWEST_ROLE[lowest])("%s", async (route) => {
    const roles = ROLES.map((role) => [role, ROLES.indexOf(role) >= ROLES.indexOf(lowest) ? "passes" : 403]);
    const verdicts = await asEachCaller(async (headers) => verdictOf((await tryRoute(route, headers, "{}")).status));
    expect(verdicts).toMatchObject({ stranger: 401, player: 403, ...Object.fromEntries(roles) });
  });
});
