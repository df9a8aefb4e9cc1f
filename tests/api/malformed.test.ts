import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { ERROR_STATUS } from "@/client/errors";
import { inputJsonSchema, listProcedures, type Procedure } from "@/server/api/http/procedures";
import { randomInput } from "../support/random-input";
import { API_KEY, DUEL, serverForTests } from "../support/server";

const seed = Number(process.env.SEED ?? 20_260_101);
const numRuns = Number(process.env.RUNS ?? 25);
const BROKEN_BODIES = ["{", "null", "[]", '"text"', '{"id":1e999}', "\0", "[".repeat(100_000), '{"0":{"0":'];

/** Fields whose valid values start real work in proportion. They are kept small. */
const WORK_SIZES = { "bots.set": "count", "previews.start": "players" };

const server = serverForTests();
const known: Record<string, unknown[]> = {};
/** The ids that each router has answered with so far. */
const answeredIds: Record<string, unknown[]> = {};
const routerOf = (path: string) => path.split(".")[0];

beforeAll(async () => {
  const queue = await server.queue();
  const { players, matchId } = await server.match(queue);
  const waiting = await server.player();
  await waiting.must("queue:join", { queue });
  await waiting.reaches("queued");
  Object.assign(known, {
    queue: [queue],
    player: [...players, waiting].map(({ id }) => id),
    match: [matchId],
    ticket: [waiting.state.ticket.id],
    channel: [players[0].state.match.channel],
    config: [DUEL],
    draft: [DUEL],
    ranks: [[1, 2]],
  });
});

/** `playerIds` and `players` take players; a bare `id` takes whatever the procedure's name speaks of. */
function knownFor({ path }: Procedure, field: string): unknown[] {
  const about = (field === "id" || field === "ids" ? path : field).toLowerCase();
  const seeded = Object.entries(known).flatMap(([kind, values]) => (about.includes(kind) ? values : []));
  return field === "id" && seeded.length === 0 ? (answeredIds[routerOf(path)] ?? []).slice(-3) : seeded;
}

async function credentialFor({ meta }: Procedure): Promise<string> {
  if (!meta.access?.includes("player")) return API_KEY;
  return (await server.api("POST", "/guests", { name: "Ada" })).body.token;
}

/** Fails on anything but a success, or a refusal in the contract's shape. */
async function expectHandled(url: string, method: string, credential: string, body?: string) {
  const headers = { authorization: `Bearer ${credential}`, "content-type": "application/json" };
  const response = await fetch(server.url + url, { method, headers, body });
  const answer = await response.json();
  if (response.status === 200) return answer.result?.data ?? answer;
  const { code, message } = answer.error.data?.error ?? answer.error;
  expect(response.status, `${method} ${url.slice(0, 200)}: ${message}`).toBeLessThan(500);
  expect(response.status).toBe(ERROR_STATUS[code]);
}

function restRequest({ method, path }, input: unknown): { url: string; body?: string } {
  const fields = { ...(typeof input === "object" ? input : {}) } as Record<string, unknown>;
  // Node refuses a request line of more than 16 KiB by itself.
  const text = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value ?? "")).slice(0, 600);
  const escape = (value: unknown) => new URLSearchParams({ "": text(value) }).toString().slice(1);
  const url = `/api/v1${path.replace(/\{(\w+)\}/g, (_, name) => escape(fields[name]))}`;
  if (method !== "GET" && method !== "DELETE") return { url, body: JSON.stringify(input) };
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  const query = given.flatMap(([name, value]) => [value].flat().map((item) => `${name}=${escape(item)}`));
  return { url: `${url}?${query.join("&")}` };
}

/** Things are created first and removed last, so that the calls between find something. */
function turnOf({ type, path }: Procedure): number {
  if (/\.(create|save)$/.test(path)) return 0;
  if (type === "query") return 1;
  return /erase|remove|cancel|delete|revoke/i.test(path) ? 3 : 2;
}

function inputsFor(procedure: Procedure): fc.Arbitrary<unknown> {
  if (!procedure.input) return fc.constantFrom(undefined, {});
  const keepSmall = (name, part) => (name === WORK_SIZES[procedure.path] ? { ...part, maximum: 2 } : part);
  const schema = JSON.parse(JSON.stringify(inputJsonSchema(procedure.input)), keepSmall);
  const urls = [`${server.url}/healthz`, `${server.url}/healthz?%`, "http://", "file:"];
  return randomInput(schema, { known: (field) => knownFor(procedure, field), urls });
}

const procedures = listProcedures().sort((a, b) => turnOf(a) - turnOf(b));

test.each(procedures)("$path never fails on bad input", async (procedure) => {
  const { path, input, meta } = procedure;
  const credential = await credentialFor(procedure);
  const viaTrpc = (body?: string) => expectHandled(`/api/trpc/${path}`, "POST", credential, body);
  const viaRest = (given: unknown) => {
    const { url, body } = restRequest(meta.openapi!, given);
    return expectHandled(url, meta.openapi!.method, credential, body);
  };

  const property = fc.asyncProperty(inputsFor(procedure), fc.boolean(), async (given, byRest) => {
    const answer = await (meta.openapi && byRest ? viaRest(given) : viaTrpc(JSON.stringify(given)));
    if (answer?.id) (answeredIds[routerOf(path)] ??= []).push(answer.id);
  });
  await fc.assert(property, { seed, numRuns: input ? numRuns : 4, endOnFailure: true });

  const broken = BROKEN_BODIES[procedures.indexOf(procedure) % BROKEN_BODIES.length];
  await viaTrpc(broken);
  if (meta.openapi && meta.openapi.method !== "GET") {
    await expectHandled(restRequest(meta.openapi, {}).url, meta.openapi.method, credential, broken);
  }
});

test.each(BROKEN_BODIES)("the entries that are no procedure refuse broken body %#", async (body) => {
  const paths = ["/api/auth/sign-in", "/api/auth/sign-out", "/api/trpc/queues.get,staff.me?batch=1"];
  for (const path of paths) {
    const response = await fetch(server.url + path, {
      method: "POST",
      body,
      headers: { "content-type": "application/json" },
    });
    expect(response.status, path).toBeLessThan(500);
  }
});

test.each([
  "/api/trpc/",
  "/api/trpc/%E0%A4",
  "/api/trpc/__proto__",
  "/api/trpc/constructor.name",
  "/api/trpc/queues",
  "/api/trpc/queues.get?input=%7B",
  "/api/trpc/queues.get?batch=1&input=7",
  "/api/trpc/queues.get,queues.save?batch=1",
  "/api/v1/",
  "/api/v1//",
  "/api/v1/players/%00",
  "/api/docs/nothing.js",
])("GET %s is refused", async (path) => {
  const { status } = await fetch(server.url + path, { headers: { authorization: `Bearer ${API_KEY}` } });
  expect([400, 404]).toContain(status);
});

test("odd headers are no failure", async () => {
  const odd = [
    { cookie: "matchwright.session_token=%E0%A4.%00; =; matchwright" },
    { cookie: `matchwright.session_token=a.${"A".repeat(43)}=` },
    { authorization: "Bearer" },
    { authorization: "Bearer eyJ.\xff.." },
    { authorization: "Bearer mwk_" },
    { "content-type": "multipart/form-data" },
    { "content-type": "application/octet-stream" },
    { "content-encoding": "gzip" },
    { "trpc-accept": "application/jsonl" },
  ];
  for (const headers of odd) {
    for (const path of ["/api/v1/guests", "/api/trpc/invitations.accept", "/api/auth/sign-out"]) {
      const response = await fetch(server.url + path, { method: "POST", headers, body: "{}" });
      expect(response.status, `${path} with ${JSON.stringify(headers)}`).toBeLessThan(500);
    }
  }
});

test("after all that, the server is ready and no prototype has changed", async () => {
  expect((await fetch(`${server.url}/readyz`)).status).toBe(200);
  expect({}).not.toHaveProperty("polluted");
});
