import { expect, it } from "vitest";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { serverForTests } from "../support/server";

const server = serverForTests();

const CONFIG: Partial<QueueConfigInput> = {
  rules: [
    { id: "skill", type: "spread", attribute: "rating", max: 100 },
    { id: "ping", type: "latency", max: 80 },
  ],
};

async function join(queue: string, { rating = 1500, ...search }: Record<string, unknown> & { rating?: number } = {}) {
  const player = await server.player({ ratings: { [queue]: { rating } } });
  await player.must("queue:join", { queue, latencies: { eu: 20 }, ...search });
  return player;
}

/** A queue whose one match came after waits of 20 s and 0 s. */
async function queueWithHistory() {
  const queue = await server.queue(CONFIG);
  await join(queue);
  await server.advance(20);
  await (await join(queue)).reaches("ready_check");
  return queue;
}

async function storedEstimate({ id }: { id: string }) {
  await server.settle();
  const { ticketId } = await server.database.prisma.player.findUniqueOrThrow({ where: { id } });
  const { hint, estimatedWaitSeconds } = await server.services.tickets.get(ticketId);
  expect(hint).not.toBeNull();
  return estimatedWaitSeconds;
}

it("estimates the whole wait, until the ticket has waited longer than any before it", async () => {
  const player = await join(await queueWithHistory());
  await server.advance(15);
  await expect.poll(() => player.state.ticket.estimatedWaitSeconds).toBe(20);
  await server.advance(6);
  await expect.poll(() => player.state.ticket.estimatedWaitSeconds).toBeNull();
});

it.each([
  ["a rating far from the rest", { rating: 2600 }],
  ["a private code", { filters: { code: "owls" } }],
  ["a ping that no match allows", { latencies: { eu: 300 } }],
])("gives no estimate for %s", async (_, search) => {
  expect(await storedEstimate(await join(await queueWithHistory(), search))).toBeNull();
});

it("withdraws the estimate when the queue is paused", async () => {
  const queue = await queueWithHistory();
  const player = await join(queue);
  expect(await storedEstimate(player)).toBe(20);
  await server.queue({ ...CONFIG, paused: true }, queue);
  expect(await storedEstimate(player)).toBeNull();
});
