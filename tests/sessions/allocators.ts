import { afterEach, expect, onTestFinished } from "vitest";
import { eventually } from "../support/eventually";
import type { Rest } from "../support/rest";
import { DUEL, serverForTests, type TestServer } from "../support/server";
import { type Handler, type StandIn, startStandIn } from "../support/stand-in";

/** A test's unfinished sessions go with it, so that nothing is sent to a port that its stand-in has given up. */
export function serverWithAllocators() {
  const server = serverForTests();
  afterEach(() => server.database.prisma.gameSession.deleteMany().then(() => {}));
  return server;
}

export async function standIn(handler?: Handler) {
  const started = await startStandIn(handler);
  onTestFinished(started.close);
  return started;
}

/** A `webhook` allocator that works. */
export const allocate: Handler = ({ json, reply }) =>
  json.type === "session.create"
    ? reply(200, { id: `s-${json.data.matchId}`, connection: { host: "game.test", port: 7777 } })
    : reply(204);

/** Hands one type of call to `special`. */
export const except =
  (type: string, special: Handler): Handler =>
  (request) =>
    (request.json.type === type ? special : allocate)(request);

export const hang: Handler = () => {};

/** The first `count` calls of a type, once they have come. */
export async function callsOf(receiver: StandIn, type: string, count = 1) {
  await eventually(() => expect(receiver.ofType(type).length).toBeGreaterThanOrEqual(count));
  return receiver.ofType(type).slice(0, count);
}

/** Two new players who have both accepted, in a new queue with this allocator. */
export async function confirmed(server: TestServer, url: string, provider: "webhook" | "eos-bridge" = "webhook") {
  const queue = await server.queue({ session: { provider, url } });
  const { players, matchId } = await server.readyCheck(queue);
  const since = players.map(({ state }) => state.ticket?.since);
  await Promise.all(players.map((player) => player.must("match:accept", { matchId })));
  return { queue, players, matchId, since };
}

/** Over REST: "ada" and "bo" join a queue with this allocator and no ready check. */
export async function queueTwoPlayers(api: Rest, session: { provider: string; url: string }) {
  await api("PUT", "/queues/duel", { config: { ...DUEL, readyCheck: false, session } });
  for (const id of ["ada", "bo"]) {
    await api("PUT", `/players/${id}`, {});
    await api("POST", "/tickets", { queue: "duel", players: [{ id }] });
  }
}

/** Waits until the match's session is as described. */
export function sessionIs(server: TestServer, matchId: string, expected: object) {
  return eventually(async () => {
    const [session] = await server.services.sessions.ofMatch(matchId);
    expect(session).toMatchObject(expected);
    return session;
  });
}

export function callsRecorded(server: TestServer, matchId: string, count: number) {
  return sessionIs(server, matchId, { calls: Array.from({ length: count }, () => ({})) });
}

export async function pass(server: TestServer, seconds: number) {
  await server.advance(seconds);
  const { sessions, webhooks, retention } = server.services;
  await Promise.all([sessions.catchUp(), webhooks.catchUp(), retention.run()]);
}
