import { describe, expect, it } from "vitest";
import { hindsight, meanCost } from "@/bench/match/over-time";
import { checkPass } from "@/tests/support/match-checker";
import { NOW_MS, SMALL_LAYOUTS, forRandomQueues } from "@/tests/support/random-queues";
import { parseQueueConfig } from "../queue-config";
import { Random } from "../random";
import { simulate } from "../simulation/simulate";
import { createExplainer } from "./explain";
import { runPass } from "./pass";
import { Traffic } from "./traffic";
import type { PoolTicket } from "./types";

const DUEL = { teams: [{ name: "side", count: 2, size: 1 }] };
const patient = (pointsPerSecond: number, rest: object = DUEL) =>
  parseQueueConfig({ ...rest, patience: { pointsPerSecond } });
const solo = (id: string, rating: number, seconds: number, more: Partial<PoolTicket> = {}): PoolTicket => ({
  id,
  sinceMs: seconds * 1000,
  players: [{ id, rating, attributes: {}, latencies: {} }],
  filters: {},
  ...more,
});

function crowd(count: number, perSecond: number, seed = 1) {
  const random = new Random(seed);
  let seconds = 0;
  return Array.from({ length: count }, (_, at) =>
    solo(String(at), random.normal(1500, 300), (seconds += random.exponential(1 / perSecond))),
  );
}

const matchOf = ({ matches }: ReturnType<typeof simulate>, id: string) =>
  matches.find(({ teams }) => teams.flat().includes(id))!;

describe("patience", () => {
  it.each([0.2, 20])("costs little more than hindsight at %d arrivals a second, and less than none", (perSecond) => {
    const arrivals = crowd(600, perSecond);
    const players = arrivals.map(({ sinceMs, players }) => ({ sinceMs, rating: players[0]!.rating }));
    const costOf = (config: ReturnType<typeof patient>) => {
      const { matches } = simulate(config, arrivals);
      const duels = matches.map(({ teams, atMs }) => ({ players: teams.flat().map((id) => players[+id]!), atMs }));
      return meanCost(duels, players.length, 5);
    };
    const best = meanCost(hindsight(players, 5), players.length, 5);
    expect(costOf(patient(5))).toBeGreaterThan(best);
    expect(costOf(patient(5))).toBeLessThan(1.45 * best);
    expect(costOf(parseQueueConfig(DUEL))).toBeGreaterThan(2 * best);
  });

  it.each([
    ["duels", DUEL],
    ["teams", { teams: [{ name: "team", count: 2, size: 3 }] }],
  ])("trades waiting for closer %s, and matches everybody", (_, layout) => {
    const [slow, quick] = [1, 20].map((points) => simulate(patient(points, layout), crowd(300, 2)).summary);
    expect([slow!.matched, quick!.matched]).toEqual([300, 300]);
    expect(slow!.ratingGap.mean).toBeLessThan(0.6 * quick!.ratingGap.mean);
    expect(slow!.waitSeconds.mean).toBeGreaterThan(quick!.waitSeconds.mean);
  });

  it("lets two equal players in an empty queue meet at once", () => {
    expect(simulate(patient(0.01), [solo("a", 1500, 1), solo("b", 1500, 2)]).matches[0]!.atMs).toBe(2000);
  });

  it("passes over a far opponent for a closer one who comes later", () => {
    const run = simulate(patient(1), [solo("a", 1500, 0), solo("far", 1800, 1), solo("near", 1505, 5)]);
    expect(matchOf(run, "a").teams.flat().sort()).toEqual(["a", "near"]);
  });

  it("serves an outlier in steady traffic before it expires, however patient the queue", () => {
    const run = simulate(patient(0.1, { ...DUEL, maxWaitSeconds: 60 }), [solo("top", 9000, 10), ...crowd(400, 4)]);
    expect(matchOf(run, "top").atMs).toBeLessThanOrEqual(65_000);
  });

  it("holds nobody once the traffic has stopped", () => {
    const arrivals = crowd(1000, 20);
    const run = simulate(patient(1), arrivals);
    expect(run.summary.matched).toBe(1000);
    expect(run.matches.at(-1)!.atMs - arrivals.at(-1)!.sinceMs).toBeLessThan(4000);
  });

  it("does not hold two friends with a private code in a busy queue", () => {
    const code = { filters: { code: "ours" } };
    const run = simulate(patient(1), [...crowd(400, 10), solo("a", 1200, 20, code), solo("b", 1900, 21, code)]);
    expect(matchOf(run, "a").atMs).toBe(21_000);
  });

  it("takes the longest waits among equals", () => {
    const tickets = [3, 1, 2].map((at) => solo(`p${at}`, 1500, at, { density: 0.01 }));
    const [match] = runPass(patient(1), tickets, 4000, { lastArrivalMs: 3000, stoppedAtMs: Infinity });
    expect(match!.teams.map(({ tickets }) => tickets[0]!.id).sort()).toEqual(["p1", "p2"]);
  });

  it.each([
    ["a duel", DUEL, [1500, 1800]],
    ["a team match", { teams: [{ name: "team", count: 2, size: 2 }] }, [1500, 1510, 1800, 1810]],
  ])("explains the wait for %s exactly while a pass holds it", (_, layout, ratings) => {
    const config = patient(5, layout);
    const traffic = new Traffic();
    const joined = ratings.map((rating, at) => solo(`p${at}`, rating, 0));
    traffic.note(joined);
    const tickets = traffic.densities(config, joined, 0).map((density, at) => ({ ...joined[at]!, density }));
    const { flow } = traffic;

    expect(runPass(config, tickets, 1000, flow)).toEqual([]);
    expect(createExplainer(config, tickets, 1000, { flow })(tickets[0]!)).toMatchObject({
      mainRule: "patience",
      hint: { reason: "Holding out for a closer opponent" },
    });
    expect(runPass(config, tickets, 100_000, flow)).toHaveLength(1);
    expect(createExplainer(config, tickets, 100_000, { flow })(tickets[0]!).mainRule).toBe("teams");
  });

  it("blames a rule, not patience, for an opponent whom the rule forbids", () => {
    const config = patient(5, { ...DUEL, rules: [{ id: "skill", type: "spread", attribute: "rating", max: 100 }] });
    const tickets = [1500, 1800].map((rating) => solo(`p${rating}`, rating, 0, { density: 1 }));
    const flow = { lastArrivalMs: 0, stoppedAtMs: Infinity };
    expect(createExplainer(config, tickets, 0, { flow })(tickets[0]!).mainRule).toBe("skill");
  });

  it("breaks no rule of a random queue", () => {
    let matches = 0;
    forRandomQueues({ layouts: SMALL_LAYOUTS, mostTickets: 30, runs: 60 }, ({ config: plain, tickets: joined }) => {
      const config = { ...plain, patience: { pointsPerSecond: 5 } };
      const traffic = new Traffic();
      traffic.note(joined);
      const tickets = traffic.densities(config, joined, NOW_MS).map((density, at) => ({ ...joined[at]!, density }));
      const proposals = runPass(config, tickets, NOW_MS, traffic.flow);
      matches += proposals.length;
      expect(checkPass(config, tickets, proposals, NOW_MS)).toEqual([]);
    });
    expect(matches).toBeGreaterThan(30);
  });
});

describe("sides", () => {
  const colours = parseQueueConfig({ teams: ["white", "black"].map((name) => ({ name, size: 1 })) });

  it.each([0, -50, 50])("fall by lot to a first ticket that is %d points off", (lead) => {
    const whites = Array.from({ length: 200 }, (_, at) => {
      const [match] = runPass(colours, [solo(`a${at}`, 1500 + lead, 0), solo(`b${at}`, 1500, 1)], 1000);
      expect(match!.teams.map(({ name }) => name)).toEqual(["white", "black"]);
      return match!.teams[0]!.tickets[0]!.id;
    });
    expect(Math.abs(whites.filter((id) => id.startsWith("a")).length - 100)).toBeLessThan(25);
  });

  it("are drawn only among teams of one shape", () => {
    const config = parseQueueConfig({
      teams: [
        { name: "north", size: 2 },
        { name: "monster", size: 1 },
        { name: "south", size: 2 },
      ],
    });
    const matches = runPass(config, crowd(500, 1), 0);
    expect(new Set(matches.map(({ teams }) => teams.map((team) => team.name + team.tickets.length).join()))).toEqual(
      new Set(["north2,monster1,south2"]),
    );
  });
});
