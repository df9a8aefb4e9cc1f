// Two nodes behind the nginx configuration in docs/deployment.md, with only its ports and file names changed.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { Agent, request } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { io } from "socket.io-client";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { packageRoot } from "@/server/platform/package-root";
import { freePort } from "@/server/platform/ports";
import { startCluster, type TestCluster } from "../support/cluster";
import { HostFolder } from "../support/host-programs";
import { API_KEY, DUEL, newId } from "../support/server";
import { PASSWORD, tokenIn } from "../support/staff";

const documented = /```nginx\n(.*?)```/s.exec(readFileSync(join(packageRoot, "docs", "deployment.md"), "utf8"))![1];
const WITH_KEY = { authorization: `Bearer ${API_KEY}` };
/** nginx chooses the node by the client's address. All of 127.0.0.0/8 is loopback on Linux. */
const CLIENTS = Array.from({ length: 12 }, (_, index) => `127.0.0.${index + 2}`);

let folder: HostFolder;
let cluster: TestCluster;
let url: string;

beforeAll(async () => {
  const port = await freePort();
  url = `https://127.0.0.1:${port}`;
  folder = new HostFolder();
  folder.certify("authority");
  folder.certify("play", { signer: "authority", host: "IP:127.0.0.1" });
  cluster = await startCluster({ MATCHWRIGHT_API_KEY: API_KEY, PUBLIC_URL: url, TRUST_PROXY: "1" });

  let site = documented;
  for (const [given, ours] of [
    ["listen 443", `listen 127.0.0.1:${port}`],
    ["127.0.0.1:3000;", `${new URL(cluster.nodes[0].url).host};`],
    ["127.0.0.1:3001;", `${new URL(cluster.nodes[1].url).host};`],
    ["/etc/ssl/play.example.com.pem", folder.path("play.pem")],
    ["/etc/ssl/play.example.com.key", folder.path("play.key")],
  ]) {
    expect(site).toContain(given);
    site = site.replace(given, ours);
  }
  const drafts = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((use) => `${use}_temp_path ${use};`);
  const whole = `daemon off; pid nginx.pid; events {} http { access_log off; ${drafts.join(" ")}\n${site}}`;
  writeFileSync(folder.path("nginx.conf"), whole);
  await folder.run("nginx", ["-p", folder.path(""), "-c", "nginx.conf", "-e", "stderr"], port);
});

afterAll(async () => {
  await folder?.remove();
  await cluster?.stop();
});

const agentAt = (localAddress: string) => new Agent({ localAddress, ca: readFileSync(folder.path("authority.pem")) });

async function call(route: string, { body = undefined, headers = {}, from = "127.0.0.1" } = {}) {
  const [method, path] = route.split(" ");
  const options = { method, agent: agentAt(from), headers: { "content-type": "application/json", ...headers } };
  const [response] = await once(request(url + path, options).end(body && JSON.stringify(body)), "response");
  const answer = await text(response);
  return { status: response.statusCode, headers: response.headers, text: answer, json: () => JSON.parse(answer) };
}

async function playerAt(from: string, transports: string[]) {
  const { token } = (await call("POST /api/v1/guests", { body: { name: "Ada" }, from })).json();
  const socket = io(url, { auth: { token }, transports, agent: agentAt(from), forceNew: true, reconnectionDelay: 50 });
  onTestFinished(() => void socket.disconnect());
  const player = { socket, state: null, losses: 0 };
  socket.on("state", (state) => (player.state = state)).on("disconnect", () => player.losses++);
  await new Promise((resolve, reject) => socket.once("state", resolve).once("connect_error", reject));
  return player;
}

async function newQueue(): Promise<string> {
  const body = { config: { ...DUEL, readyCheck: { seconds: 600 } } };
  return (await call(`PUT /api/v1/queues/${newId("queue")}`, { body, headers: WITH_KEY })).json().id;
}

test("pages are served, and a member of staff gets a secure cookie that makes changes", async () => {
  expect(await call("GET /")).toMatchObject({ status: 200, text: expect.stringContaining("<html") });
  const email = "ada@example.com";
  const { link } = (
    await call("POST /api/v1/invitations", { body: { email, role: "admin" }, headers: WITH_KEY })
  ).json();
  expect(new URL(link).origin).toBe(url);
  await call("POST /api/trpc/invitations.accept", { body: { token: tokenIn(link), name: "Ada", password: PASSWORD } });
  const signedIn = await call("POST /api/auth/sign-in", {
    body: { email, password: PASSWORD },
    headers: { origin: url },
  });
  const [setCookie] = signedIn.headers["set-cookie"];
  expect(setCookie).toMatch(/; Secure/);
  const headers = { cookie: setCookie.split(";")[0], origin: url };
  expect((await call("PUT /api/v1/players/ada", { body: { name: "Ada" }, headers })).status).toBe(200);
});

test.each([["websocket"], ["polling"], ["polling,websocket"]])("players meet over %s", async (names) => {
  const [queue, transports] = [await newQueue(), names.split(",")];
  const players = await Promise.all(CLIENTS.map((from) => playerAt(from, transports)));
  for (const { socket } of players) await socket.emitWithAck("queue:join", { queue });
  for (const player of players) {
    await expect.poll(() => player.state.status).toBe("ready_check");
    await expect.poll(() => player.socket.io.engine.transport.name).toBe(transports.at(-1));
    expect(player.losses).toBe(0);
  }
});

test("the server pings a quiet connection before nginx gives up on it", async () => {
  const { pingInterval } = JSON.parse((await call("GET /socket.io/?EIO=4&transport=polling")).text.slice(1));
  expect(pingInterval).toBeLessThan(Number(/proxy_read_timeout (\d+)s/.exec(documented)![1]) * 1000);
});

test("a body the size of the largest import reaches the server", async () => {
  const body = { padding: "A".repeat(Math.ceil((LIMITS.importBytes * 4) / 3)) };
  const answer = await call("POST /api/v1/imports", { body, headers: WITH_KEY });
  expect(answer.json().error.code).toBe("invalid");
});

test("limits go by the client's own address, whatever it claims", async () => {
  const signIn = (from: string, n: number) =>
    call("POST /api/v1/accounts/sign-in", {
      body: { username: `nobody${n}`, password: PASSWORD },
      headers: { "x-forwarded-for": `192.0.2.${n}` },
      from,
    });
  const attempts = Array.from({ length: LIMITS.signInsPerAddressPerMinute + 1 }, (_, n) => signIn("127.0.0.100", n));
  expect((await Promise.all(attempts)).map(({ status }) => status)).toContain(429);
  expect((await signIn("127.0.0.101", 0)).status).toBe(401);
});

test("players whose node is killed come back through the other, still in their ready check", async () => {
  const queue = await newQueue();
  const players = await Promise.all(CLIENTS.map((from) => playerAt(from, ["websocket"])));
  for (const { socket } of players) await socket.emitWithAck("queue:join", { queue });
  await expect.poll(() => players.every(({ state }) => state.status === "ready_check")).toBe(true);

  const metrics = await (await fetch(`${cluster.nodes[0].url}/metrics`, { headers: WITH_KEY })).text();
  await cluster.nodes[/^matchwright_connections 0$/m.test(metrics) ? 1 : 0].stop();
  await expect.poll(() => players.some(({ losses }) => losses > 0)).toBe(true);
  for (const { socket, state } of players) {
    const accept = () => socket.timeout(3000).emitWithAck("match:accept", { matchId: state.match.id });
    await expect.poll(accept).toMatchObject({ ok: true });
  }
  await expect.poll(() => players.every(({ state }) => state.status === "in_match")).toBe(true);
});
