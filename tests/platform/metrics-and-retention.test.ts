import { expect, it } from "vitest";
import { LIMITS } from "@/client/limits";
import { SYSTEM } from "@/server/core/actor";
import { serverForTests } from "../support/server";

const server = serverForTests();
const DAY_SECONDS = 24 * 3600;

it("counts connections, waiting tickets and matches for Prometheus", async () => {
  const queue = await server.queue();
  await server.match(queue);
  await (await server.player()).must("queue:join", { queue });
  await server.settle();
  const { body } = await server.services.prometheus.read();
  expect(body).toContain("matchwright_connections 3");
  expect(body).toContain(`matchwright_tickets_waiting{queue="${queue}"} 1`);
  expect(body).toContain('matchwright_events_total{type="match.confirmed"} 1');
});

it("removes old tickets, unplayed matches and abandoned parties, and keeps history", async () => {
  const { prisma } = server.database;
  const queue = await server.queue();
  const played = await server.match(queue);
  await server.services.matches.reportAsServer(played.matchId, [1, 2]);
  const declined = await server.readyCheck(queue);
  for (const player of declined.players) await player.must("match:decline", { matchId: declined.matchId });
  const [stays, goes] = played.players;
  for (const player of [stays, goes]) await player.must("party:create");
  goes.disconnect();
  await expect.poll(async () => (await server.services.players.get(goes.id, SYSTEM)).online).toBe(false);

  await server.advance(LIMITS.ticketRetentionDays * DAY_SECONDS - 1);
  await server.services.retention.run();
  expect(await prisma.ticket.count({ where: { queueId: queue } })).toBe(4);
  expect(await prisma.party.findMany()).toMatchObject([{ leaderId: stays.id }]);

  await server.advance(2);
  await server.services.retention.run();
  expect(await prisma.ticket.count({ where: { queueId: queue } })).toBe(0);
  expect(await prisma.match.findMany({ where: { queueId: queue } })).toMatchObject([{ id: played.matchId }]);
});

it("pardons a ready check that was missed while the player's node stood still, but not a decline", async () => {
  const { players, matchId } = await server.readyCheck(await server.queue({ readyCheck: { punishTimeout: true } }));
  const [silent, declines] = players;
  await server.advance(14);
  await declines.must("match:decline", { matchId });
  await server.advance(2);
  await expect.poll(() => silent.state.cooldown).toBeDefined();
  for (const { id } of players) await server.services.connections.excuse(id, 5);
  await expect.poll(() => silent.state.cooldown).toBeUndefined();
  expect(declines.state.cooldown).toBeDefined();
});
