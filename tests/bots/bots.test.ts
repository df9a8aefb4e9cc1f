import { expect, test } from "vitest";
import { LIMITS } from "@/client/limits";
import { runRemotely, type RemoteRunOptions } from "@/server/features/bots/remote-run";
import { eventually } from "@/tests/support/eventually";
import { API_KEY, serverForTests } from "@/tests/support/server";
import { DEMANDING_QUEUE } from "./demanding-queue";

const server = serverForTests();

/** Runs bots until they have finished that many matches. */
function runBots(options: Partial<RemoteRunOptions> & { queue: string }, matches = 1, stop = new AbortController()) {
  const onTally = ({ finished }) => finished >= matches && stop.abort();
  const usual = { url: server.url, count: 2, seed: 1, acceptRate: 1, matchSeconds: 0, onWarning() {} };
  return runRemotely({ ...usual, signal: stop.signal, onTally, ...options });
}

async function seated(queueId: string) {
  const seats = await server.database.prisma.seat.findMany({ where: { match: { queueId } } });
  return server.database.prisma.player.findMany({ where: { id: { in: seats.map(({ playerId }) => playerId) } } });
}

const online = (queue: string) =>
  server.database.prisma.player.count({ where: { id: { contains: queue }, nodeIds: { isEmpty: false } } });

test("without a key, bots play as marked guests, agree on results and leave nothing behind", async () => {
  const rules = DEMANDING_QUEUE.rules.filter(({ id }) => ["mode", "maps", "roles"].includes(id));
  const queue = await server.queue({ ...DEMANDING_QUEUE, rules: [...rules, { id: "ping", type: "latency", max: 50 }] });
  expect((await runBots({ queue, count: 6 }, 2)).finished).toBeGreaterThanOrEqual(2);
  const players = await seated(queue);
  expect(players.map(({ kind, ticketId, matchId }) => [kind, ticketId, matchId])).toEqual(
    Array(6).fill(["bot", null, null]),
  );
  expect(await server.database.prisma.match.count({ where: { queueId: queue, status: { not: "finished" } } })).toBe(0);
});

test("with a key, bots fit a demanding queue, report as its game server, and are reused by the next run", async () => {
  const queue = await server.queue({ ...DEMANDING_QUEUE, results: "server" });
  await runBots({ queue, count: 6, key: API_KEY });
  await eventually(async () => expect(await online(queue)).toBe(0));
  await runBots({ queue, count: 6, key: API_KEY, seed: 2 });
  expect((await seated(queue)).map(({ kind }) => kind)).toEqual(Array(6).fill("bot"));
});

test("a bot waits for a person's report and agrees with it, and no rating moves", async () => {
  const queue = await server.queue();
  const person = await server.player();
  const bots = runBots({ queue, count: 1 });
  await person.must("queue:join", { queue });
  const matchId = (await person.reaches("ready_check")).match.id;
  await person.must("match:accept", { matchId });
  await person.reaches("in_match");
  await server.settle();
  expect(person.state.match.othersReport).toBeUndefined();
  await person.must("match:report", { matchId, ranks: [1, 1] });
  await bots;
  expect((await person.reaches("idle")).lastResult).toMatchObject({ status: "finished", ranks: [1, 1], rating: null });
});

test("bots that never accept end up in cooldown", async () => {
  const [queue, stop] = [await server.queue(), new AbortController()];
  const bots = runBots({ queue, acceptRate: 0 }, 1, stop);
  await eventually(async () =>
    expect(await server.database.prisma.punishment.count({ where: { queueId: queue } })).toBe(2),
  );
  stop.abort();
  expect((await bots).finished).toBe(0);
});

test("a wrong queue or key is one clear line", async () => {
  await expect(runBots({ queue: "nowhere" })).rejects.toThrow(/no open queue "nowhere".*ranked-1v1/);
  await expect(runBots({ queue: "5v5", key: "wrong" })).rejects.toMatchObject({ code: "unauthorized" });
});

test("the server's own bots follow their count, across a restart, and the change is audited", async () => {
  const queue = await server.queue();
  const setCount = (count: number, id = queue) => server.api("PUT", `/bots/${id}`, { count });
  expect((await setCount(3)).body).toEqual({ queue, count: 3 });
  await eventually(async () => expect([await online(queue), (await seated(queue)).length >= 2]).toEqual([3, true]));
  expect((await setCount(LIMITS.bots, "5v5")).body.error.message).toContain(`at most ${LIMITS.bots}`);
  expect((await setCount(1, "nowhere")).status).toBe(404);

  await server.restart();
  expect((await server.api("GET", "/bots")).body.items).toContainEqual({ queue, count: 3 });
  await eventually(async () => expect(await online(queue)).toBe(3));
  await setCount(0);
  await eventually(async () => expect(await online(queue)).toBe(0));
  const { player, auditEntry } = server.database.prisma;
  const rows = await player.findMany({ where: { id: { contains: queue } } });
  expect(rows.map(({ ticketId, matchId }) => ticketId ?? matchId)).toEqual([null, null, null]);
  const entries = await auditEntry.findMany({ where: { action: "bots.set" }, orderBy: { id: "asc" } });
  expect(entries.map(({ after }) => after)).toEqual([{ count: 3 }, { count: 0 }]);
});
