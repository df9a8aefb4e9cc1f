import { expect, it } from "vitest";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

it("matches three teams of three with fractional ratings, and its other queues too", async () => {
  const config = { teams: [{ name: "squad", count: 3, size: 3 }] };
  const queue = await server.queue({ ...config, paused: true });
  for (const rating of [1401.6, 1401.7, 1402.5, 1402.6, 1402.6, 1404.3, 1404.4, 1404.5, 1404.7]) {
    const id = newId("player");
    await server.api("PUT", `/players/${id}`, { ratings: { [queue]: { rating } } });
    await server.api("POST", "/tickets", { queue, players: [{ id }] });
  }
  await server.queue(config, queue);
  await server.readyCheck(await server.queue());
  await server.settle();
  expect(await server.database.prisma.seat.count({ where: { match: { queueId: queue } } })).toBe(9);
  expect(server.services.catalog.get(queue).overrun).toBeNull();
});
