import { expect, it } from "vitest";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

const HOLDING_OUT = "Holding out for a closer opponent";
const RULES: Partial<QueueConfigInput> = {
  rules: [{ id: "skill", type: "spread", attribute: "rating", max: 400, weight: 1 }],
  readyCheck: false,
};
const PATIENT = { ...RULES, patience: { pointsPerSecond: 5 } };

const read = (ticketId: string) => server.services.tickets.get(ticketId);

/** A backend's ticket, which needs no connection and so outlasts a restart. */
async function join(queue: string, rating: number, id = newId("player")): Promise<string> {
  await server.api("PUT", `/players/${id}`, { ratings: { [queue]: { rating } } });
  return (await server.api("POST", "/tickets", { queue, players: [{ id }] })).body.id;
}

/** A queue in which twenty equals have just met. */
async function queueWithTraffic(config: Partial<QueueConfigInput> = PATIENT) {
  const queue = await server.queue(config);
  await Promise.all(Array.from({ length: 20 }, () => join(queue, 1500)));
  await server.advance(5);
  return queue;
}

async function expectHoldingOut(tickets: string[]) {
  await server.settle();
  for (const id of tickets) {
    expect(await read(id)).toMatchObject({ status: "waiting", hint: { reason: HOLDING_OUT } });
    expect((await server.services.matcher.explain(await read(id))).hint.reason).toBe(HOLDING_OUT);
  }
}

async function expectMatched(tickets: string[]) {
  await server.settle();
  const matchIds = await Promise.all(tickets.map(async (id) => (await read(id)).matchId));
  expect([...new Set(matchIds)]).toEqual([expect.any(String)]);
}

it("matches two equals in an empty queue at once", async () => {
  const queue = await server.queue(PATIENT);
  await expectMatched([await join(queue, 1500), await join(queue, 1500)]);
});

it("holds out, says so, and takes a closer arrival instead", async () => {
  const queue = await queueWithTraffic();
  const [first, far] = [await join(queue, 1450), await join(queue, 1560)];
  await expectHoldingOut([first, far]);
  await expectMatched([first, await join(queue, 1451)]);
});

it("starves nobody while others keep coming", async () => {
  const queue = await queueWithTraffic({ ...PATIENT, maxWaitSeconds: 60 });
  const tickets = [await join(queue, 2000), await join(queue, 2390)];
  await expectHoldingOut(tickets);
  for (let step = 0; step < 11; step++) {
    await Promise.all([join(queue, 1500), join(queue, 1500)]);
    await server.advance(5);
  }
  await expectMatched(tickets);
});

it("judges the same under a new owner", async () => {
  const queue = await queueWithTraffic();
  const tickets = [await join(queue, 1450), await join(queue, 1560)];
  await expectHoldingOut(tickets);
  const densities = () => Promise.all(tickets.map(async (id) => (await read(id)).density));
  const before = await densities();
  expect(Math.min(...before)).toBeGreaterThan(0);
  const twinBefore = await join(await queueWithTraffic(), 1500);
  await server.settle();
  const twinQueue = await queueWithTraffic();

  await server.restart();
  await expectHoldingOut(tickets);
  expect(await densities()).toEqual(before);
  await expectMatched([tickets[1], await join(queue, 1559)]);
  // The new owner knows the arrivals that its predecessor matched.
  const twinAfter = await join(twinQueue, 1500);
  await server.settle();
  expect((await read(twinAfter)).density).toBe((await read(twinBefore)).density);
});

it("goes by earlier arrivals when it is switched on, and stores nothing before", async () => {
  const queue = await queueWithTraffic(RULES);
  const first = await join(queue, 1450);
  await server.settle();
  expect((await read(first)).density).toBeNull();
  await server.queue(PATIENT, queue);
  await expectHoldingOut([first, await join(queue, 1480)]);
});

it("works a ticket's density out again when its rating changes", async () => {
  const [queue, playerId] = [await queueWithTraffic(), newId("player")];
  const ticket = await join(queue, 1500, playerId);
  await server.settle();
  const { density } = await read(ticket);
  await server.api("PUT", `/players/${playerId}`, { ratings: { [queue]: { rating: 2500 } } });
  await server.settle();
  expect((await read(ticket)).density).toBeGreaterThan(0);
  expect((await read(ticket)).density).toBeLessThan(density / 10);
});
