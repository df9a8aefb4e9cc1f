import fc from "fast-check";
import { expect, test } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { eventually } from "../support/eventually";
import { pass, serverWithAllocators, standIn } from "./allocators";

const server = serverWithAllocators();

const SEED = 5;
const MATCHES = 100;

test(`an allocator that fails at random is left holding no session (seed ${SEED})`, async () => {
  const moods = fc.sample(fc.constantFrom("works", "works", "refuses", "loses its answer"), {
    seed: SEED,
    numRuns: 997,
  });
  const [created, held] = [new Set<string>(), new Set<string>()];
  const allocator = await standIn(({ json: { type, data }, reply, response }) => {
    const mood = moods[allocator.requests.length % moods.length];
    if (mood === "refuses") return reply(503);
    if (type === "session.create") for (const set of [created, held]) set.add(data.matchId);
    if (type === "session.destroy") held.delete(data.matchId);
    if (mood === "works") reply(200);
    else response.destroy();
  });
  const { players, tickets, matches, queues, database } = server.services;
  const queue = await server.queue({ session: { provider: "webhook", url: allocator.url }, readyCheck: false });
  await Promise.all(
    Array.from({ length: 2 * MATCHES }, async (_, index) => {
      const { id } = await players.save(SYSTEM, `player-${index}`, {});
      await tickets.create({ queue, players: [{ id }] });
    }),
  );
  await eventually(async () => expect(await database.prisma.match.count()).toBe(MATCHES));
  await queues.setStatus(SYSTEM, queue, "archived");

  // The matches end at every stage of their sessions.
  const all = await database.prisma.match.findMany();
  for (let start = 0; start < MATCHES; start += 20) {
    await Promise.all(all.slice(start, start + 20).map(({ id }) => matches.cancel(SYSTEM, id)));
    await pass(server, 1);
  }
  await eventually(async () => {
    await pass(server, 600);
    expect(await database.prisma.gameSession.count({ where: { step: "closed" } })).toBe(MATCHES);
  });
  expect(created.size).toBeGreaterThan(0);
  expect([...held]).toEqual([]);
});
