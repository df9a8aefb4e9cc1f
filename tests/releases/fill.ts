import { setTimeout as delay } from "node:timers/promises";
import { io } from "socket.io-client";
import type { FixtureServer } from "@/tests/support/fixture-server";
import { playDuel, type Rest } from "@/tests/support/rest";
import { startStandIn } from "@/tests/support/stand-in";
import { PLACEHOLDERS } from "./stored";

/** The clock starts this long before the fixtures' moment, and `fill` moves it there. */
export const FILL_SECONDS = 60;

const DUEL = { teams: [{ name: "side", count: 2, size: 1 }], readyCheck: false };
const AWKWARD = 'Zoë 🎲 "quoted", back\\slash, <b>\ttab\nline';
const { password } = PLACEHOLDERS;

/**
 * Uses the server until every table has rows. Resolves to the routes that read them, and to a function that ends the
 * one open connection, without which nobody is present in a channel.
 */
export async function fill(api: Rest, server: FixtureServer): Promise<{ reads: string[]; disconnect(): void }> {
  const reads = await integrations(api);
  for (const part of [play, accounts, backOffice, channels, insights]) reads.push(...(await part(api, server)));
  const { token } = await api("POST", "/players/bo/tokens", {});
  const socket = io(server.url, { auth: { token }, transports: ["websocket"], reconnection: false }).timeout(30_000);
  await socket.emitWithAck("party:create", { maxSize: 3 });
  await socket.emitWithAck("channel:subscribe", { channels: ["clan.red"], presence: true });
  await until("presence", async () => (await api("GET", "/channels/clan.red/presence")).items.length > 0);
  return { reads: [...reads, "/audit?limit=100"], disconnect: () => void socket.disconnect() };
}

async function until(what: string, holds: () => Promise<unknown>): Promise<void> {
  for (let tries = 0; tries < 600; tries++, await delay(100)) if (await holds()) return;
  throw new Error(`Waited in vain for ${what}.`);
}

/** Leaves no call due and the webhook off, so that a server which opens the data calls nobody. */
async function integrations(api: Rest): Promise<string[]> {
  const receiver = await startStandIn(({ reply }) => reply(200, { id: "session", connection: { port: 7777 } }));
  const { id } = await api("POST", "/webhooks", { name: "Results", url: receiver.url, events: ["match.finished"] });
  const match = await playDuel(api, "hosted", ["cy", "di"], { session: { provider: "webhook", url: receiver.url } });
  await until("the start", async () => (await api("GET", `/matches/${match}`)).status === "active");
  await api("POST", `/matches/${match}/result`, { ranks: [1, 1] });
  const [sessions, deliveries] = [`/matches/${match}/sessions`, `/webhooks/${id}/deliveries`];
  await until("the session's end", async () => (await api("GET", sessions)).items[0].step === "closed");
  await until("the delivery", async () => (await api("GET", deliveries)).items[0]?.status === "delivered");
  await api("PATCH", `/webhooks/${id}`, { enabled: false });
  await api("PUT", "/queues/hosted/status", { status: "archived" });
  receiver.close();
  const delivery = `${deliveries}/${(await api("GET", deliveries)).items[0].id}`;
  return [
    `/webhooks/${id}`,
    deliveries,
    delivery,
    sessions,
    `/matches/${match}`,
    "/sessions/secret",
    "/join-tokens/keys",
  ];
}

/** tests/platform/upgrade.test.ts plays on from here. */
async function play(api: Rest): Promise<string[]> {
  const finished = await playDuel(api, "stored", ["ada", "bo"]);
  await api("POST", `/matches/${finished}/result`, { ranks: [1, 2] });
  const playing = await playDuel(api, "stored", ["playing-1", "playing-2"]);
  await api("PUT", "/players/waiting", { name: "Zoë", attributes: { level: 7 } });
  const ticket = await api("POST", "/tickets", { queue: "stored", players: [{ id: "waiting" }] });
  await api("PUT", "/players/cy", { attributes: { maps: ["peaks", "mines"], ratio: 0.1 + 0.2, veteran: true } });
  await api("PUT", "/players/cy/blocks/di");
  await api("PUT", "/regions/eu", { name: "Europe", probeUrl: "https://eu.example.com/ping" });
  await api("PUT", "/bots/stored", { count: 0 });
  return [
    ...["/queues", "/regions", "/matches", "/queues/stored/leaderboard", `/tickets/${ticket.id}`],
    ...[finished, playing].map((id) => `/matches/${id}`),
    ...["ada", "cy", "di"].map((id) => `/players/${id}`),
  ];
}

async function accounts(api: Rest, { url, services }: FixtureServer): Promise<string[]> {
  const { link } = await api("POST", "/invitations", { email: "ada@example.com", role: "admin" });
  const token = new URL(link).searchParams.get("token")!;
  await services.accounts.invitations.accept({ token, name: "Ada", password });
  await fetch(`${url}/api/auth/sign-in`, {
    method: "POST",
    body: JSON.stringify({ email: "ada@example.com", password }),
  });
  await api("POST", "/invitations", { email: "vic@example.com", role: "viewer" });
  await api("POST", "/keys", { name: "Backend", scopes: ["view"] });
  await api("PUT", "/settings", { allowedOrigins: ["https://play.example.com"] });
  const guest = await api("POST", "/guests", { name: "Guest" });
  const headers = { authorization: `Bearer ${guest.token}`, "content-type": "application/json" };
  await fetch(`${url}/api/v1/me/account`, {
    method: "PUT",
    headers,
    body: JSON.stringify({ username: "Regular", password }),
  });
  return ["/staff", "/invitations", "/keys", "/settings"];
}

async function backOffice(api: Rest): Promise<string[]> {
  await api("PUT", "/players/di/ban", { reason: "Cheating" });
  await api("PUT", "/players/di/mute", { reason: "Abuse", durationMinutes: 90 });
  await api("POST", "/reports", { reporterId: "cy", playerId: "di", reason: "abuse", details: AWKWARD });
  const base64 = Buffer.from("id,name\nimported,Imogen\n").toString("base64");
  const { id } = await api("POST", "/imports", { fileName: "players.csv", base64 });
  return ["/punishments", "/reports", `/imports/${id}`, "/players?search=zo"];
}

async function channels(api: Rest): Promise<string[]> {
  await api("PUT", "/channels/clan.red", { name: "Red clan", custom: { motto: AWKWARD } });
  await api("POST", "/channels/clan.red/members", { playerIds: ["ada", "bo"], custom: { rank: 2 } });
  await api("POST", "/channels/clan.red/messages", { message: "soon gone", ttlHours: 0.001 });
  await api("POST", "/channels/clan.red/messages", {
    message: { text: AWKWARD },
    meta: { language: "en" },
    type: "chat",
    id: "once",
    ttlHours: 0,
  });
  await api("PUT", "/groups/clans", { channels: ["clan.red"] });
  await api("POST", "/grants", { channels: ["clan.*"], players: ["cy"], permissions: ["read"], note: "A scout" });
  return [
    "/channels/clan.red",
    "/channels/clan.red/members",
    "/channels/clan.red/messages",
    "/groups/clans",
    "/grants",
  ];
}

async function insights(api: Rest, { services, advance }: FixtureServer): Promise<string[]> {
  const config = { ...DUEL, rules: [{ id: "skill", type: "spread", attribute: "rating", max: 100 }] };
  await api("PUT", "/queues/tuned", { config });
  await api("PUT", "/event-mappings/chat", { channel: "clan.red", messageType: "chat", event: "chatted" });
  await api("PUT", "/metrics/gap", { event: "scored", field: "$.gap", aggregate: "avg", windowSeconds: 300 });
  await api("PUT", "/dashboards/balance", { name: "Balance", charts: [{ metric: "gap", kind: "bar" }] });
  for (const gap of [60, 80.5]) await api("POST", "/events", { type: "scored", data: { gap } });
  await services.insights.catchUp();
  const rows = [{ when: { op: ">", value: 50 }, set: { queue: "tuned", rule: "skill", field: "max", value: 30 } }];
  await api("PUT", "/decisions/narrow", { metric: "gap", everySeconds: 30, rows });
  advance(FILL_SECONDS);
  await until("the decision", async () => (await api("GET", "/queues/tuned")).version === 2);
  await services.channels.upkeep.clearUp();
  // A preview is kept for an hour of real time, so it is stored and not read.
  const source = { kind: "history", from: "2030-01-01T00:00:00Z" };
  const { id } = await api("POST", "/previews", { queue: "stored", draft: config, source });
  await until("the preview", async () => (await api("GET", `/previews/${id}`)).status !== "running");
  return [
    ...["/event-mappings", "/metrics/gap", "/metrics/gap/series", "/dashboards", "/decisions/narrow"],
    ...["/decisions/narrow/firings", "/queues/tuned/versions", "/queues/tuned/versions/1"],
  ];
}
