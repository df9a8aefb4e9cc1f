import fc from "fast-check";
import { rate } from "openskill";
import { describe, expect, it } from "vitest";
import { parseQueueConfig } from "@/server/core/queue-config";
import { initialRating, rateMatch, ratingAt } from "./rate";

const seed = Number(process.env.SEED ?? 13);
const numRuns = Number(process.env.RUNS ?? 100);
const DAY_MS = 86_400_000;
const ROUNDING = 1e-7;

const configOf = (rating) => parseQueueConfig({ teams: [{ name: "side", count: 2, size: 1 }], rating }).rating;
const [elo, glicko, openskill] = ["elo", "glicko2", "openskill"].map((system) => configOf({ system }));

const player = (rating = 1500, deviation = null) => ({ rating, deviation, volatility: null, games: 0 });
const team = (size, one = player()) => Array.from({ length: size }, () => one);
const gains = (config, teams, ranks, circumstances?) =>
  rateMatch(config, teams, ranks, circumstances).map(([first], index) => first.rating - teams[index][0].rating);

// Doubles crowd around 0, so fractions are drawn as whole sevenths.
const fraction = (min, max) => fc.integer({ min: min * 7, max: max * 7 }).map((sevenths) => sevenths / 7);
const anyone = fc.record({
  rating: fc.oneof(fraction(800, 2400), fraction(-20_000, 20_000)),
  deviation: fc.option(fraction(1, 600)),
  volatility: fc.option(fraction(1, 20).map((hundredths) => hundredths / 100)),
  games: fc.nat(30),
});
/** From 2 to 25 teams, some of them short, with few places or many, so that ties come in every size. */
const matchOf = (players) =>
  fc.tuple(fc.integer({ min: 2, max: 25 }), fc.integer({ min: 2, max: 40 })).chain(([count, places]) =>
    fc.array(fc.record({ players, rank: fc.integer({ min: 1, max: places }), vacant: fc.nat(2) }), {
      minLength: count,
      maxLength: count,
    }),
  );
const anyMatch = matchOf(fc.array(anyone, { minLength: 1, maxLength: 4 }));

const rateAll = (config, match) =>
  rateMatch(
    config,
    match.map(({ players }) => players),
    match.map(({ rank }) => rank),
    { fullSizes: match.map(({ players, vacant }) => players.length + vacant) },
  );

describe.each([elo, glicko, openskill])(`$system, seed ${seed}`, (config) => {
  it("gives equals more for a better place, and the same for the same place", () => {
    const equals = anyone.chain((one) => matchOf(fc.integer({ min: 1, max: 4 }).map((size) => team(size, one))));
    const property = fc.property(equals, (match) => {
      const ends = rateAll(config, match).map(([{ rating }], index) => ({ rating, rank: match[index].rank }));
      const placed = ends.toSorted((a, b) => a.rank - b.rank);
      for (const [index, worse] of placed.slice(1).entries()) {
        const better = placed[index];
        if (better.rank < worse.rank) expect(better.rating).toBeGreaterThan(worse.rating);
        else expect(better.rating).toBeCloseTo(worse.rating, 6);
      }
    });
    fc.assert(property, { seed, numRuns });
  });

  it("never gives the better placed of two equal teams less, whoever else plays", () => {
    const property = fc.property(anyMatch, ([first, second, ...others]) => {
      const twins = [first, { ...first, rank: second.rank }].toSorted((a, b) => a.rank - b.rank);
      const [better, worse] = rateAll(config, [...twins, ...others]);
      better.forEach(({ rating }, seat) => expect(rating).toBeGreaterThan(worse[seat].rating - ROUNDING));
    });
    fc.assert(property, { seed, numRuns });
  });

  it("never charges for a win, nor pays for coming last", () => {
    const property = fc.property(anyMatch, ([first, last, ...others]) => {
      const between = others.map((other) => ({ ...other, rank: other.rank + 1 }));
      const rated = rateAll(config, [{ ...first, rank: 1 }, { ...last, rank: 99 }, ...between]);
      const [won, lost] = rated;
      won.forEach(({ rating }, seat) => expect(rating).toBeGreaterThan(first.players[seat].rating - ROUNDING));
      lost.forEach(({ rating }, seat) => expect(rating).toBeLessThan(last.players[seat].rating + ROUNDING));
      const usable = ({ rating, deviation }) => Number.isFinite(rating) && (deviation === null || deviation > 0);
      expect(rated.flat().every(usable)).toBe(true);
    });
    fc.assert(property, { seed, numRuns });
  });

  it("does not depend on the order in which the teams are listed", () => {
    const property = fc.property(anyMatch, (match) => {
      const backwards = rateAll(config, match.toReversed()).toReversed().flat();
      const shifts = rateAll(config, match)
        .flat()
        .map(({ rating }, index) => Math.abs(rating - backwards[index].rating));
      expect(Math.max(...shifts)).toBeLessThan(1e-4);
    });
    fc.assert(property, { seed, numRuns });
  });

  it("counts three against one for a ninth in a 3v3, and whole where the queue asks for it", () => {
    const teams = [team(3), team(1)];
    for (const ranks of [
      [1, 2],
      [2, 1],
    ]) {
      const whole = gains(config, teams, ranks);
      expect(gains(config, teams, ranks, { fullSizes: [3, 1] })).toEqual(whole);
      const short = gains(config, teams, ranks, { fullSizes: [3, 3] });
      short.forEach((gain, index) => expect(gain).toBeCloseTo(whole[index] / 9, 9));
    }
    const even = [team(2), team(2)];
    expect(gains(config, even, [1, 2], { fullSizes: [3, 3] })).toEqual(gains(config, even, [1, 2]));
  });
});

describe("OpenSkill with ties", () => {
  it("gives tied equals the mean of the places that they share", () => {
    const six = Array.from({ length: 6 }, () => team(1));
    const [first, second, third, ...rest] = gains(openskill, six, [1, 2, 3, 4, 5, 6]);
    const expected = [first, (second + third) / 2, (second + third) / 2, ...rest];
    gains(openskill, six, [1, 2, 2, 4, 5, 6]).forEach((gain, index) => expect(gain).toBeCloseTo(expected[index], 9));
  });

  it("agrees with the package on a draw of two teams", () => {
    const teams = [
      [player(1800.5, 300), player(1200, 480)],
      [player(1620, 120), player(1900, 500)],
    ];
    const native = teams.map((players) => players.map((p) => ({ mu: p.rating / 60, sigma: p.deviation / 60 })));
    const expected = rate(native, { rank: [1, 1] }).flat();
    for (const [index, rated] of rateMatch(openskill, teams, [1, 1]).flat().entries()) {
      expect(rated.rating).toBeCloseTo(expected[index].mu * 60, 6);
      expect(rated.deviation).toBeCloseTo(expected[index].sigma * 60, 6);
    }
  });
});

describe.each(["glicko2", "openskill"])("time away under %s", (system) => {
  const config = configOf({ system, deviationPerDay: 20 });
  const settled = { ...player(1700, 60), playedAtMs: 0 };

  it("widens the deviation, up to that of a new player", () => {
    expect(ratingAt(config, settled, 16 * DAY_MS)).toEqual({ ...settled, deviation: 100 });
    expect(ratingAt(config, settled, 9999 * DAY_MS).deviation).toBe(initialRating(config).deviation);
  });

  it("changes nothing by default, with no known last match, or before it", () => {
    expect(ratingAt(configOf({ system }), settled, 999 * DAY_MS)).toEqual(settled);
    expect(ratingAt(config, player(1700, 60), 999 * DAY_MS).deviation).toBe(60);
    expect(ratingAt(config, settled, -DAY_MS)).toEqual(settled);
  });

  it("rates a returning player by the wider deviation", () => {
    const returning = gains(config, [[settled], team(1)], [1, 2], { atMs: 16 * DAY_MS });
    expect(returning).toEqual(gains(config, [[player(1700, 100)], team(1)], [1, 2]));
  });
});
