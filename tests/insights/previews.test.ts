import { expect, it } from "vitest";
import { LIMITS } from "@/client/limits";
import { eventually } from "../support/eventually";
import { DUEL, serverForTests } from "../support/server";
import { workbookOf } from "../support/workbook";

const server = serverForTests();
const within = (max) => ({
  ...DUEL,
  maxWaitSeconds: 60,
  rules: [{ id: "skill", type: "spread", attribute: "rating", max }],
});
const start = async (request) => (await server.api("POST", "/previews", request)).body;
const history = () => ({ kind: "history", from: new Date(server.clock.now().getTime() - 3_600_000).toISOString() });

async function preview(request) {
  const { id } = await start(request);
  return eventually(async () => {
    const { body } = await server.api("GET", `/previews/${id}`);
    expect(body.status).not.toBe("running");
    return body;
  });
}

it("replays recorded tickets through the saved and the draft rules, and sweeps a limit", async () => {
  const queue = await server.queue(within(100));
  const join = async (rating) => {
    const player = await server.player({ ratings: { [queue]: { rating } } });
    await player.must("queue:join", { queue, latencies: { eu: 20 } });
    await server.advance(2);
    return player;
  };
  await (await join(1210)).must("queue:leave");
  await server.advance(1);
  for (const rating of [1500, 1540, 1200, 1450]) await join(rating);

  const sweep = { rule: "skill", field: "max", values: [10, 60, 300] };
  const { result } = await preview({ queue, draft: within(260), source: history(), sweep });
  expect(result.source).toMatchObject({ kind: "history", description: "5 tickets recorded in this queue." });
  expect(result.saved).toMatchObject({
    players: 5,
    matched: 2,
    ratingGap: { mean: 40 },
    departures: { gaveUp: 1, expired: 2 },
  });
  expect(result.draft).toMatchObject({
    matched: 4,
    ratingGap: { mean: 145 },
    byRegion: [{ region: "eu", matched: 4 }],
  });
  expect(result.saved.waitSeconds.mean).toBeCloseTo(1, 0);
  expect(result.sweep.points.map(({ matchedShare }) => matchedShare)).toEqual([0, 0.4, 0.8]);
  expect((await server.api("GET", `/queues/${queue}`)).body.version).toBe(1);
});

/** Queues a player of each rating, 2 s apart, and gives the times at which they joined. */
async function record(queue, ratings) {
  const times = [];
  for (const rating of ratings) {
    const player = await server.player({ ratings: { [queue]: { rating } } });
    times.push(server.clock.now().toISOString());
    await player.must("queue:join", { queue });
    await server.advance(2);
  }
  return times;
}

it("lets a period's tickets meet those who came before and after it, and counts only its own", async () => {
  const queue = await server.queue(within(1));
  const times = await record(queue, [1000, 1020, 2000, 2040]);
  const source = { kind: "history", from: times[1], to: times[2] };
  const { result } = await preview({ queue, draft: within(100), source });
  expect(result.source.description).toBe("2 tickets recorded in this queue.");
  expect(result.draft).toMatchObject({ players: 2, matched: 2, ratingGap: { mean: 30 } });

  const latest = await preview({ queue, draft: within(100), source: { ...history(), maxTickets: 3 } });
  expect(latest.result.draft).toMatchObject({ players: 3, matched: 3 });
  const tooFew = await preview({ queue, draft: within(100), source: { ...history(), minTickets: 5, maxTickets: 40 } });
  expect(tooFew.result).toMatchObject({
    source: { kind: "generated", warnings: [expect.stringContaining("only 4 tickets")] },
    draft: { players: 40 },
  });
});

it("does not measure a match that is made only because the recording ends", async () => {
  const queue = await server.queue(within(1));
  const times = await record(queue, [1000, 1020, 2000, 2040, 1300, 1700]);
  const draft = within(100);
  draft.rules[0].expand = [{ afterSeconds: 30, max: 500 }];
  const { result } = await preview({ queue, draft, source: history() });
  expect(result.draft).toMatchObject({ matched: 6, ratingGap: { mean: 30 } });
  expect(result.draft.waitSeconds.max).toBeLessThan(3);
  const onlyLate = await preview({ queue, draft, source: { kind: "history", from: times[4] } });
  expect(onlyLate.result.draft).toMatchObject({ matched: 2, ratingGap: { mean: 400 } });
});

it("sweeps patience, also to off, in a draft that has none", async () => {
  const request = {
    queue: await server.queue(within(200)),
    draft: within(200),
    source: { kind: "generated", players: 400, perSecond: 2 },
  };
  const sweep = { rule: "patience", field: "pointsPerSecond", values: [1, 10, false] };
  const { result } = await preview({ ...request, sweep });
  const [patient, hasty, off] = result.sweep.points;
  expect(off).toMatchObject({ value: false, ratingGap: result.draft.ratingGap });
  expect([patient.value, hasty.value]).toEqual([1, 10]);
  expect(patient.ratingGap.mean).toBeLessThan(hasty.ratingGap.mean);
  expect(hasty.ratingGap.mean).toBeLessThan(off.ratingGap.mean);
  expect(patient.waitSeconds.mean).toBeGreaterThan(off.waitSeconds.mean);
  const offLimit = { rule: "skill", field: "max", values: [false] };
  expect((await start({ ...request, sweep: offLimit })).error.message).toContain("rules[0].max");
});

it("says so when it has no history and generates players instead", async () => {
  const { result } = await preview({ queue: await server.queue(within(20)), draft: within(200), source: history() });
  expect(result.source).toMatchObject({
    kind: "generated",
    warnings: [expect.stringContaining("not from real traffic")],
  });
  expect(result.draft.waitSeconds.mean).toBeLessThan(result.saved.waitSeconds.mean);
  expect(result.draft.ratingGap.mean).toBeGreaterThan(result.saved.ratingGap.mean);
});

it("takes a file as a spreadsheet saves it, and names a row that it cannot read", async () => {
  const request = { queue: await server.queue(within(10)), draft: within(100) };
  const file = (text) => ({
    kind: "file",
    name: "monday.csv",
    base64: Buffer.from(`\ufeff${text}`, "utf16le").toString("base64"),
  });
  const { result, error } = await preview({ ...request, source: file("ID;Rating;At\r\na;1500;0\r\nb;1550,5;3\r\n") });
  expect(error).toBeNull();
  expect([result.saved.matched, result.draft.ratingGap.mean]).toEqual([0, 50.5]);
  const broken = await preview({ ...request, source: file("id;rating\r\na;1500\r\nb;strong\r\n") });
  expect(broken).toMatchObject({
    status: "failed",
    error: { code: "invalid", message: expect.stringContaining("Row 3") },
  });
});

it("takes a workbook, with a use chosen for a column", async () => {
  const base64 = workbookOf({
    Monday: [
      ["id", "elo"],
      ["a", 1500],
      ["b", 1550.5],
    ],
  }).toString("base64");
  const source = { kind: "file", name: "week.xlsx", base64, columns: { elo: "rating" } };
  const { result } = await preview({ queue: await server.queue(within(10)), draft: within(100), source });
  expect([result.source.warnings, result.draft.ratingGap.mean]).toEqual([['Read the sheet "Monday".'], 50.5]);
});

it("refuses a bad draft, shows progress, runs only so many at once, and can be cancelled", async () => {
  const queue = await server.queue(within(100));
  expect((await start({ queue, draft: within(-1), source: history() })).error.message).toContain("rules[0].max");
  const sweep = { rule: "skill", field: "max", values: Array(LIMITS.sweepPoints).fill(1) };
  const long = { queue, draft: within(1), sweep, source: { kind: "generated", players: 100_000, perSecond: 20 } };
  const inBackground = await start({ ...long, background: true });
  expect((await start({ ...long, background: true })).error.code).toBe("rate_limited");
  const running = [await start(long), await start(long)];
  expect(running).toMatchObject([{ status: "running" }, { status: "running" }]);
  await server.api("DELETE", `/previews/${inBackground.id}`);
  expect((await start(long)).error.code).toBe("rate_limited");
  await server.api("DELETE", `/previews/${running[1].id}`);
  await expect
    .poll(async () => (await server.api("GET", `/previews/${running[0].id}`)).body.progress)
    .toBeGreaterThan(0);
  expect((await server.api("DELETE", `/previews/${running[0].id}`)).body).toMatchObject({
    status: "cancelled",
    result: null,
  });
  expect((await preview({ queue, draft: within(1), source: { kind: "generated", players: 10 } })).status).toBe("done");
});
