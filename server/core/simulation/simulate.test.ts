import { describe, expect, it } from "vitest";
import { runPass } from "@/server/core/matching/pass";
import { parseQueueConfig } from "@/server/core/queue-config";
import { PASS_INTERVAL_MS } from "./pass-interval";
import { generatePopulation } from "./population";
import { simulate } from "./simulate";

const skill = { id: "skill", type: "spread", attribute: "rating", max: 100, expand: [{ afterSeconds: 30, max: 400 }] };
const ping = { id: "ping", type: "latency", max: 50, expand: [{ afterSeconds: 20, max: 150 }] };
const duel = (fields = {}) =>
  parseQueueConfig({ teams: [{ name: "side", count: 2, size: 1 }], rules: [skill], ...fields });

function arrival(id, atSeconds, rating = 1500, { latencies = {}, ...fields } = {}) {
  return {
    id,
    sinceMs: atSeconds * 1000,
    filters: {},
    players: [{ id, rating, attributes: {}, latencies }],
    ...fields,
  };
}
const timesOf = (config, arrivals) => simulate(config, arrivals).matches.map(({ atMs }) => atMs / 1000);

describe("the virtual clock", () => {
  it("matches at the first beat after the second arrival, in whatever order they are given", () => {
    expect(timesOf(duel(), [arrival("b", 5.03), arrival("a", 1)])).toEqual([5.25]);
  });

  it("matches when a limit widens, without running the passes between", () => {
    const { matches, passes } = simulate(duel(), [arrival("a", 0), arrival("b", 2, 1800)]);
    expect(matches).toMatchObject([{ atMs: 30_000, quality: { ratingGap: 300 } }]);
    expect(passes).toBe(2);
  });

  it("widens a range while the queue is otherwise empty", () => {
    expect(timesOf(duel(), [arrival("a", 0), arrival("b", 60, 1800)])).toEqual([60]);
  });

  it("lets in a far player once their own ping limit has widened", () => {
    const arrivals = [
      arrival("a", 0, 1500, { latencies: { eu: 20 } }),
      arrival("b", 5, 1500, { latencies: { eu: 120 } }),
    ];
    expect(simulate(duel({ rules: [ping] }), arrivals).matches).toMatchObject([{ atMs: 25_000, region: "eu" }]);
  });

  it("starts short when the time for it comes", () => {
    const config = duel({ teams: [{ name: "crew", size: 4, minSize: 2 }], startShortAfterSeconds: 12 });
    expect(timesOf(config, [arrival("a", 0), arrival("b", 1)])).toEqual([12]);
  });

  it("keeps returning opponents apart until they may meet again", () => {
    const config = duel({ rules: [{ id: "fresh", type: "noRematch", seconds: 60 }] });
    const [first, second] = timesOf(config, [arrival("a", 0), arrival("b", 0), arrival("a", 10), arrival("b", 10)]);
    expect(first).toBe(0);
    expect([60, 60.1]).toContain(second);
  });

  it("ends a wait when time runs out, the player gives up or they queue again", () => {
    const party = { ...arrival("p", 0), players: [...arrival("p", 0).players, ...arrival("q", 0).players] };
    const arrivals = [
      party,
      arrival("a", 0),
      arrival("b", 21, 1500, { gaveUpAtMs: 22_000 }),
      arrival("c", 23),
      arrival("c", 24),
    ];
    const { summary } = simulate(duel({ maxWaitSeconds: 20 }), arrivals);
    expect(summary).toMatchObject({ players: 6, matched: 0, departures: { expired: 2, gaveUp: 2, refused: 2 } });
  });

  it("gives the matches of a pass over every ticket at every beat", () => {
    const config = duel({ rules: [skill, ping], maxWaitSeconds: 45 });
    const arrivals = generatePopulation(config, { players: 150, perSecond: 2, seed: 7 });
    const placed = new Set();
    const expected = [];
    for (let nowMs = 0; nowMs < arrivals.at(-1).sinceMs + 45_000; nowMs += PASS_INTERVAL_MS) {
      const pool = arrivals.filter(
        ({ id, sinceMs }) => !placed.has(id) && sinceMs <= nowMs && nowMs < sinceMs + 45_000,
      );
      for (const { teams } of runPass(config, pool, nowMs)) {
        const tickets = teams.flatMap((team) => team.tickets);
        for (const { id } of tickets) placed.add(id);
        expected.push(`${nowMs} ${tickets.map(({ players }) => players[0].id).sort()}`);
      }
    }
    const { matches } = simulate(config, arrivals);
    expect(expected.length).toBeGreaterThan(40);
    expect(matches.map(({ atMs, teams }) => `${atMs} ${teams.flat().sort()}`).sort()).toEqual(expected.sort());
  });
});

describe("the summary", () => {
  it("measures overall, by rating band and by nearest region", () => {
    const { summary } = simulate(duel({ rules: [skill, ping] }), [
      arrival("a", 0, 1000, { latencies: { eu: 20, na: 90 } }),
      arrival("b", 4, 1060, { latencies: { eu: 40, na: 30 } }),
      arrival("c", 5, 2900, { latencies: { na: 10 } }),
    ]);
    expect(summary).toMatchObject({
      players: 3,
      matched: 2,
      waitSeconds: { mean: 2, p50: 0, p95: 4, max: 4 },
      ratingGap: { mean: 60 },
      pingMs: { mean: 30 },
      byRatingBand: [
        { from: 1000, to: 1200, players: 2, matchedShare: 1 },
        { from: 2800, to: 3000, players: 1, matchedShare: 0, pingMs: null },
      ],
      byRegion: [
        { region: "eu", players: 1, waitSeconds: { mean: 4 } },
        { region: "na", players: 2, matchedShare: 0.5, pingMs: { mean: 40 } },
      ],
    });
  });

  it("is all zeros for no arrivals", () => {
    expect(simulate(duel(), []).summary).toMatchObject({
      players: 0,
      waitSeconds: { mean: 0, max: 0 },
      byRatingBand: [],
    });
  });
});

it("reports progress up to the last arrival", () => {
  const seen = [];
  simulate(duel(), [arrival("a", 0), arrival("b", 1), arrival("c", 2)], {
    onProgress: (progress) => seen.push(progress),
  });
  expect(seen).toEqual([1, 2, 3].map((done) => ({ done, total: 3 })));
});
