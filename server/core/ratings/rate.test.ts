import fc from "fast-check";
import { rate } from "openskill";
import { describe, expect, it } from "vitest";
import { initialRating, isProvisional, rateMatch } from "./rate";

const elo = { system: "elo", initial: 1500, k: 32, provisionalGames: 0, provisionalK: 64 } as const;
const glicko = {
  system: "glicko2",
  initial: 1500,
  deviation: 350,
  volatility: 0.06,
  tau: 0.5,
  deviationPerDay: 0,
} as const;
const openskill = { system: "openskill", initial: 1500, deviation: 500, deviationPerDay: 0 } as const;

const player = (rating, deviation = null) => ({ rating, deviation, volatility: null, games: 0 });
const team = (size, rating = 1500) => Array.from({ length: size }, () => player(rating));
const ratings = (teams) => teams.map((players) => players.map((p) => p.rating));

describe("Elo", () => {
  it("moves two new players by half of k", () => {
    const teams = [[initialRating(elo)], [initialRating(elo)]];
    expect(ratings(rateMatch(elo, teams, [1, 2]))).toEqual([[1516], [1484]]);
  });

  it("gives the favourite by 400 points one eleventh of k", () => {
    const [[winner]] = rateMatch(elo, [team(1, 1900), team(1)], [1, 2]);
    expect(winner.rating).toBeCloseTo(1900 + 32 / 11, 9);
  });

  it("moves a provisional player by the provisional k", () => {
    const config = { ...elo, provisionalGames: 5 };
    const teams = [[player(1500)], [{ ...player(1500), games: 5 }]];
    expect(ratings(rateMatch(config, teams, [1, 2]))).toEqual([[1532], [1484]]);
    expect(teams.map(([p]) => isProvisional(config, p))).toEqual([true, false]);
  });
});

it("gives the result of Glicko-2's standard example", () => {
  const teams = [[player(1500, 200)], [player(1400, 30)], [player(1550, 100)], [player(1700, 300)]];
  const [[rated]] = rateMatch(glicko, teams, [2, 3, 1, 1]);
  expect(Math.abs(rated.rating - 1464.06)).toBeLessThan(0.02);
  expect(rated.deviation).toBeCloseTo(151.52, 2);
  expect(rated.volatility).toBeCloseTo(0.05999, 4);
});

it("is OpenSkill's own result times 60 for equal teams", () => {
  const teams = [
    [player(1800, 300), player(1200, 480)],
    [player(1620, 120), player(1500, 500)],
  ];
  const native = teams.map((players) => players.map((p) => ({ mu: p.rating / 60, sigma: p.deviation / 60 })));
  const expected = rate(native, { rank: [2, 1] }).flat();
  for (const [index, rated] of rateMatch(openskill, teams, [2, 1]).flat().entries()) {
    expect(rated.rating).toBeCloseTo(expected[index].mu * 60, 6);
    expect(rated.deviation).toBeCloseTo(expected[index].sigma * 60, 6);
  }
});

describe.each([elo, glicko, openskill])("$system", (config) => {
  it("leaves equals who draw where they were, and pulls unequals together", () => {
    expect(rateMatch(config, [team(2), team(2)], [1, 1])[0][0].rating).toBeCloseTo(1500, 9);
    const [[high], [low]] = ratings(rateMatch(config, [team(1, 1700), team(1, 1300)], [1, 1]));
    expect(high).toBeLessThan(1700);
    expect(low).toBeGreaterThan(1300);
  });

  it("orders a free-for-all by placing", () => {
    const [third, first, fourth, second] = ratings(
      rateMatch(
        config,
        [1, 1, 1, 1].map((n) => team(n)),
        [3, 1, 4, 2],
      ),
    ).flat();
    expect(first).toBeGreaterThan(second);
    expect(second).toBeGreaterThan(third);
    expect(third).toBeGreaterThan(fourth);
  });

  it("expects neither side of five against one to win", () => {
    const [[won]] = ratings(rateMatch(config, [team(1), team(5)], [1, 2]));
    const [[lost]] = ratings(rateMatch(config, [team(1), team(5)], [2, 1]));
    expect(won - 1500).toBeGreaterThan(0);
    expect(won - 1500).toBeCloseTo(1500 - lost, 6);
  });

  it("only counts the game when there is no opponent", () => {
    expect(rateMatch(config, [team(1)], [1])).toEqual([[{ ...player(1500), games: 1 }]]);
    expect(rateMatch(config, [[], team(1)], [1, 2])).toEqual([[], [{ ...player(1500), games: 1 }]]);
  });

  it("takes a missing deviation as the starting one", () => {
    const fresh = [[initialRating(config)], [initialRating(config)]];
    expect(rateMatch(config, [team(1), team(1)], [1, 2])).toEqual(rateMatch(config, fresh, [1, 2]));
  });

  it("never lowers a winner or raises a loser, however far apart they are", () => {
    const anyone = fc.tuple(fc.integer({ min: -100_000, max: 100_000 }), fc.integer({ min: 1, max: 1000 }));
    const anyTeam = fc.array(
      anyone.map(([rating, deviation]) => player(rating, deviation)),
      { minLength: 1 },
    );
    const property = fc.property(anyTeam, anyTeam, (winners, losers) => {
      const [won, lost] = rateMatch(config, [winners, losers], [1, 2]);
      won.forEach((p, index) => expect(p.rating).toBeGreaterThan(winners[index].rating - 1e-6));
      lost.forEach((p, index) => expect(p.rating).toBeLessThan(losers[index].rating + 1e-6));
      for (const p of [...won, ...lost]) expect(p.volatility ?? 0).toBeLessThan(0.1);
    });
    fc.assert(property, { seed: 1 });
  });
});

it.each([glicko, openskill])("settles a new $system player after some games", (config) => {
  let rating = initialRating(config);
  expect(isProvisional(config, rating)).toBe(true);
  for (let game = 0; game < 20; game++) {
    [[rating]] = rateMatch(config, [[rating], [player(1500, 80)]], game % 2 ? [1, 2] : [2, 1]);
  }
  expect(isProvisional(config, rating)).toBe(false);
});

it("counts games but moves nobody without a rating system", () => {
  const [[winner]] = rateMatch({ system: "none", initial: 1500 }, [team(1), team(1)], [1, 2]);
  expect(winner).toEqual({ ...player(1500), games: 1 });
});

it("refuses ranks that do not fit the teams", () => {
  expect(() => rateMatch(elo, [team(1), team(1)], [1])).toThrow("ranks: must have one rank for each of the 2 teams");
});
