import { afterAll, afterEach, beforeEach, expect, it, vi } from "vitest";
import { LIMITS } from "@/client/limits";
import { findProblems } from "@/server/features/insights/overview/problems";
import { EndlessJobs } from "../support/endless-jobs";
import { TestServer } from "../support/server";

const endless = new EndlessJobs();
const realLimits = { ...LIMITS };
afterAll(() => endless.remove());

/** The limit is too high to reach until a test lowers it, so what happens before that happens during the endless job. */
const setLimit = (matcherJobSeconds: number) => Object.assign(LIMITS, { matcherJobSeconds });

let server: TestServer;
beforeEach(async () => {
  for (const [name, value] of Object.entries({ ...endless.env, LOG_LEVEL: "silent" })) vi.stubEnv(name, value);
  setLimit(3600);
  server = await new TestServer().start();
});
afterEach(async () => {
  await server.stop();
  Object.assign(LIMITS, realLimits);
});

const problems = () => findProblems(server.services, []);
const metrics = async () => (await server.services.prometheus.read()).body;
const overrunOf = (queue: string) => server.services.catalog.get(queue).overrun;

async function join(queue: string) {
  const player = await server.player();
  await player.must("queue:join", { queue });
  return player;
}

async function stop(queue: string, count = 1) {
  setLimit(0.5);
  await expect.poll(() => overrunOf(queue)?.count).toBe(count);
  setLimit(3600);
}

it("matches other queues during an endless pass, then stops it, backs off, says so, and recovers", async () => {
  const logged = vi.spyOn(server.services.log, "error");
  const [stuck, other] = [await server.queue({ name: "Stuck" }), await server.queue()];
  const early = await join(other);
  await server.settle();
  const plant = endless.plant(stuck, "pass");
  const players = [await join(stuck), await join(stuck)];
  await expect.poll(plant.timesBegun).toBe(1);
  await join(other);
  await early.reaches("ready_check");
  expect(await problems()).toEqual([]);

  await stop(stuck);
  const message = expect.stringMatching(/^Stuck forms no matches, because a pass ran .* next try is in 5 s/);
  expect(await problems()).toMatchObject([{ kind: "queue_overran", queue: stuck, message }]);
  expect(await metrics()).toContain(`matchwright_matcher_overruns_total{queue="${stuck}",kind="pass"} 1`);
  expect(await metrics()).toContain(`matchwright_queue_overrun{queue="${stuck}"} 1`);
  expect(logged.mock.calls).toMatchObject([[{ queue: stuck, job: "pass" }, expect.stringContaining("overran")]]);

  // A new owner keeps to the back-off, which then doubles.
  await server.restart({ awaySeconds: 4 });
  expect(plant.timesBegun()).toBe(1);
  expect(await problems()).toHaveLength(1);
  for (const player of players) await player.connect();
  const retried = server.advance(1);
  await expect.poll(plant.timesBegun).toBe(2);
  await stop(stuck, 2);
  await retried;
  expect((await problems())[0].message).toMatch(/2 times in a row.* in 10 s/);

  plant.cure();
  await server.advance(10);
  await players[0].reaches("ready_check");
  expect(await problems()).toEqual([]);
  expect(await metrics()).toContain(`matchwright_queue_overrun{queue="${stuck}"} 0`);
});

it.each(["hints", "load"] as const)("stops an endless job of %s, and tries a saved edit at once", async (job) => {
  const queue = await server.queue();
  await server.settle();
  const plant = endless.plant(queue, job);
  await join(queue);
  await expect.poll(plant.timesBegun).toBe(1);
  await stop(queue);
  expect(overrunOf(queue)?.job).toBe(job);
  plant.cure();
  await server.queue({ name: "Edited" }, queue);
  await expect.poll(problems).toEqual([]);
});

it("stops an endless explanation, and refuses more of them while the queue backs off", async () => {
  const queue = await server.queue();
  const plant = endless.plant(queue, "explain");
  const { ticket } = await (await join(queue)).reaches("queued");
  const explain = () => server.api("GET", `/tickets/${ticket.id}/explain`);
  const first = explain();
  await expect.poll(plant.timesBegun).toBe(1);
  await server.readyCheck(await server.queue());
  await stop(queue);
  for (const { status, body } of [await first, await explain()]) {
    expect([status, body.error.message]).toEqual([503, expect.stringContaining("an explanation ran for more than")]);
  }
  expect(plant.timesBegun()).toBe(1);
});

it("keeps matching with more endless queues than threads, and shuts down without waiting for them", async () => {
  Object.assign(LIMITS, { threadsForSlowQueues: 1 });
  const plants = [];
  for (let count = 0; count < 3; count++) {
    const queue = await server.queue();
    plants.push(endless.plant(queue, "pass"));
    await join(queue);
    await expect.poll(plants[count].timesBegun).toBe(1);
    await server.readyCheck(await server.queue());
  }
  // The later two wait behind the first, for want of a thread.
  expect(plants.map((plant) => plant.timesBegun())).toEqual([1, 1, 1]);
});
