import { expect, it } from "vitest";
import { visit } from "@/server/features/bots/visit";
import { templatesFor } from "@/server/features/insights/starters";
import { API_KEY, serverForTests } from "../support/server";

const server = serverForTests({ realTime: true });

it("has the template decision tighten the live limit, and the bots' next matches obey it", async () => {
  const queue = await server.queue({
    rating: { system: "none" },
    rules: [{ id: "skill", type: "spread", attribute: "rating", max: 2000, weight: 1 }],
  });
  const stop = new AbortController();
  const options = { url: server.url, key: API_KEY, queue, count: 14, seed: 1, acceptRate: 1, matchSeconds: 0.5 };
  const bots = visit({ ...options, signal: stop.signal, onTally() {}, onWarning() {} });
  const gapsUnder = async (queueVersion) =>
    (await server.database.prisma.match.findMany({ where: { queueId: queue, queueVersion } })).map(
      ({ quality }) => quality.ratingGap,
    );
  try {
    await expect.poll(async () => (await gapsUnder(1)).length).toBeGreaterThan(15);
    const [{ metric, decision }] = templatesFor(server.services.catalog.get(queue));
    expect((await server.api("PUT", `/metrics/${metric.id}`, metric)).body.value).toBeGreaterThan(50);
    await server.api("PUT", `/decisions/${decision.id}`, decision);

    await expect.poll(async () => (await gapsUnder(2)).length).toBeGreaterThanOrEqual(3);
    expect(Math.max(...(await gapsUnder(2)))).toBeLessThanOrEqual(30);
    const version = await server.database.prisma.queueVersion.findFirst({ where: { queueId: queue, version: 2 } });
    expect(version).toMatchObject({ authorKind: "decision", config: { rules: [{ max: 30 }] } });
  } finally {
    stop.abort();
    await bots;
  }
});
