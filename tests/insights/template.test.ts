import { expect, it, onTestFinished } from "vitest";
import { runRemotely } from "@/server/features/bots/remote-run";
import { templatesFor } from "@/server/features/insights/starters";
import { API_KEY, serverForTests } from "../support/server";

const server = serverForTests({ realTime: true });

it("has the template decision tighten the live limit, and the bots' next matches obey it", async () => {
  const { prisma } = server.database;
  const config = {
    rating: { system: "none" },
    rules: [{ id: "skill", type: "spread", attribute: "rating", max: 5000 }],
  };
  const queue = await server.queue({ ...config, paused: true });
  // Four bots are close to each other, and the rest are far from everybody.
  const ratings = [1500, 1505, 1510, 1520, 200, 500, 800, 1100, 1900, 2200, 2500, 2800];
  const stop = new AbortController();
  const options = {
    url: server.url,
    key: API_KEY,
    queue,
    count: ratings.length,
    seed: 1,
    acceptRate: 1,
    matchSeconds: 0.5,
  };
  const bots = runRemotely({ ...options, signal: stop.signal, onTally() {}, onWarning() {} });
  onTestFinished(async () => void (stop.abort(), await bots));
  await expect.poll(() => prisma.ticket.count({ where: { queueId: queue } })).toBe(ratings.length);
  for (const [index, { id }] of (await prisma.player.findMany()).entries()) {
    await server.api("PUT", `/players/${encodeURIComponent(id)}`, { ratings: { [queue]: { rating: ratings[index] } } });
  }
  await server.queue(config, queue);
  const gapsUnder = async (queueVersion) =>
    (await prisma.match.findMany({ where: { queueId: queue, queueVersion } })).map(({ quality }) => quality.ratingGap);
  await expect.poll(async () => (await gapsUnder(2)).length).toBeGreaterThanOrEqual(6);

  const [{ metric, decision }] = templatesFor(server.services.catalog.get(queue));
  expect((await server.api("PUT", `/metrics/${metric.id}`, metric)).body.value).toBeGreaterThan(50);
  await server.api("PUT", `/decisions/${decision.id}`, decision);
  await expect.poll(async () => (await gapsUnder(3)).length).toBeGreaterThanOrEqual(4);
  expect(Math.max(...(await gapsUnder(3)))).toBeLessThanOrEqual(30);
  const version = await prisma.queueVersion.findFirst({ where: { queueId: queue, version: 3 } });
  expect(version).toMatchObject({ authorKind: "decision", config: { rules: [{ max: 30 }] } });
});
