import { expect, it } from "vitest";
import { LIMITS } from "@/client/limits";
import { eventually } from "../support/eventually";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();
async function catchUp() {
  await eventually(async () => expect(await server.services.insights.catchUp()).toBe(true));
  await server.services.retention.run();
}
const valueOf = async (id) => (await server.api("GET", `/metrics/${id}`)).body.value;
const send = (type, data, credential?) => server.api("POST", "/events", { type, data }, credential);

async function metric(definition) {
  const id = newId("metric");
  expect(
    (await server.api("PUT", `/metrics/${id}`, { field: "$.n", aggregate: "sum", ...definition })).body,
  ).toMatchObject({ id });
  return id;
}

it("gives each aggregate over its window, for events from before and after it was made", async () => {
  const event = newId("round");
  await Promise.all([1, 2, 3, 4, 5].map((n) => send(event, { n })));
  await catchUp();
  const expected = { count: 10, sum: 55, avg: 5.5, min: 1, max: 10, p50: 5, p95: 10 };
  const ids = await Promise.all(
    Object.keys(expected).map((aggregate) => metric({ event, aggregate, windowSeconds: 30 })),
  );
  await server.advance(20);
  await Promise.all([6, 7, 8, 9, 10].map((n) => send(event, { n })));
  expect(await Promise.all(ids.map(valueOf))).toEqual(Object.values(expected));
  await server.advance(12);
  expect(await valueOf(ids[1])).toBe(40);
  await server.advance(20);
  expect((await server.api("GET", `/metrics/${ids[2]}`)).body).toMatchObject({ value: null, samples: 0 });
});

it("counts each event once while its metric is being made and changed", async () => {
  const event = newId("round");
  const { events } = server.services.insights;
  const sending = (async () => {
    for (let round = 0; round < 60; round++)
      await events.record(Array(100).fill({ type: event, data: { n: 1, twice: 2 } }));
  })();
  const id = await metric({ event });
  await server.api("PUT", `/metrics/${id}`, { event, field: "$.twice", aggregate: "sum" });
  await sending;
  await expect.poll(() => valueOf(id)).toBe(12_000);
});

it("counts players' events only where it says so, from REST and from mapped channels", async () => {
  const [event, channel] = [newId("kill"), newId("arena")];
  const [trusted, open] = [await metric({ event }), await metric({ event, includePlayerEvents: true })];
  await server.api("PUT", `/event-mappings/${event}`, { channel: `${channel}.*`, messageType: "kill", event });
  const player = await server.player();
  await server.api("PUT", `/channels/${channel}.1/members/${player.id}`, {});
  const message = (n, type = "kill") => ({ channel: `${channel}.1`, type, message: { n } });

  await send(event, { n: 1 });
  await server.api("POST", `/channels/${channel}.1/messages`, message(10));
  await send(event, { n: 100 }, player.token);
  await player.must("channel:publish", message(7, "chat"));
  await player.must("channel:fire", message(1000));
  await player.must("channel:publish", message(10_000));
  await expect.poll(() => valueOf(open)).toBe(11_111);
  expect(await valueOf(trusted)).toBe(11);
});

it("has the ready dashboard follow real matches, and marks rule changes", async () => {
  const queue = await server.queue({ paused: true });
  const players = [await server.player(), await server.player({ ratings: { [queue]: { rating: 1560 } } })];
  for (const player of players) await player.must("queue:join", { queue });
  await server.advance(4);
  await catchUp();
  await server.queue({}, queue);
  const matchId = (await players[0].reaches("ready_check")).match.id;
  for (const player of players) await player.must("match:accept", { matchId });
  await catchUp();

  const [{ charts }] = (await server.api("GET", "/dashboards")).body.items;
  const highest = {};
  for (const chart of charts) {
    const { lines, times, markers } = (
      await server.api("GET", `/metrics/${chart.metric}/series?rangeSeconds=300&split=${queue}`)
    ).body;
    expect(lines).toMatchObject([{ split: queue }]);
    expect(lines[0].values).toHaveLength(times.length);
    expect(markers).toMatchObject([{ kind: "rule_change", label: expect.stringContaining("version 2") }]);
    highest[chart.metric] = Math.max(...lines[0].values);
  }
  expect(highest).toMatchObject({ "skill-gap": 60, "average-skill": 1530, wait: 4, acceptance: 1 });
  expect(highest["queue-depth"]).toBeGreaterThan(0);
  expect((await server.api("DELETE", "/metrics/wait")).body.error.message).toContain('the dashboard "Matchmaking"');
});

it("bounds splits and sizes, and takes any text", async () => {
  const event = newId("round");
  const id = await metric({ event, splitBy: "$.name" });
  const names = ["\0", "\ud800x", "__proto__", ...Array.from({ length: 100 }, (_, n) => `name ${n}`)];
  await server.services.insights.events.record(names.map((name) => ({ type: event, data: { n: 1, name } })));
  expect(await valueOf(id)).toBe(names.length);
  expect(await server.database.prisma.rollup.count({ where: { metricId: id, seconds: 1 } })).toBe(
    LIMITS.splitsPerMetric + 1,
  );
  expect((await send(event, { text: "x".repeat(LIMITS.eventBytes) })).status).toBe(413);
});

it("drops raw events after their time, and still charts them from rollups", async () => {
  const event = newId("round");
  const id = await metric({ event });
  await send(event, { n: 42 });
  await catchUp();
  await server.advance((LIMITS.eventRetentionDays + 1) * 86_400);
  await catchUp();
  expect(await server.database.prisma.eventGroup.count({ where: { type: event } })).toBe(0);
  const { lines } = (await server.api("GET", `/metrics/${id}/series?rangeSeconds=${30 * 86_400}`)).body;
  expect(lines[0].values.filter(Boolean)).toEqual([42]);
});
