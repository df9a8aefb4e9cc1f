import { describe, expect, it } from "vitest";
import { checkedPass, leftOver, matchesOf, NOW_MS, party, queue, solo } from "@/tests/support/pool-examples";
import { isEligible } from "./eligibility";
import { measureMatch } from "./quality";

const within = (max: number) => ({ type: "spread", attribute: "rating", max });
const balanced = (max: number) => ({ type: "teamBalance", attribute: "rating", max });
const ratedAs = (...ratings: number[]) => ratings.map((rating) => solo(String(rating), { rating }));
/** Ratings from 1000 to 1999 in no order; each ticket has waited a millisecond less than the one before. */
const crowd = (count: number) =>
  Array.from({ length: count }, (_, at) =>
    solo(`p${at}`, { rating: 1000 + ((at * 617) % 1000), waitSeconds: (count - at) / 1000 }),
  );
const sizesOf = (config: ReturnType<typeof queue>, tickets: ReturnType<typeof crowd>) =>
  checkedPass(config, tickets).map(({ teams }) => teams.map((team) => team.tickets.flatMap((t) => t.players).length));

describe("the aims, in order", () => {
  it("serves the longest wait before the closest rating", () => {
    const tickets = [solo("old", { rating: 1400, waitSeconds: 5 }), ...ratedAs(1490, 1500)];
    expect(matchesOf(queue(2, 1, [within(100)]), tickets)).toEqual(["1490 v old"]);
  });

  it.each([
    [1, 301],
    [1, 5001],
    [2, 103],
    [5, 27],
    [5, 2007],
  ])("leaves out only the newest, in teams of %i from %i tickets", (size, count) => {
    const tickets = crowd(count);
    const newest = tickets.slice(-(count % (2 * size))).map(({ id }) => id);
    expect(leftOver(queue(2, size, [within(size === 1 ? 100 : 1000)]), tickets)).toEqual(newest);
  });

  it("makes two matches rather than one close one", () => {
    expect(matchesOf(queue(2, 1, [within(100)]), ratedAs(1400, 1500, 1501, 1601))).toEqual([
      "1400 v 1500",
      "1501 v 1601",
    ]);
  });

  it("prefers close ratings and even teams with no rule at all", () => {
    expect(matchesOf(queue(2, 1), ratedAs(1000, 2000, 1010, 2010))).toEqual(["1000 v 1010", "2000 v 2010"]);
    expect(matchesOf(queue(2, 2), ratedAs(1000, 1500, 1510, 1520, 1530))).toEqual(["1500 1530 v 1510 1520"]);
  });
});

describe("parties", () => {
  it("opens no match for parties of 3, 2 and 2 in teams of 3, until solo players complete them", () => {
    const parties = [party("a", 3), party("b", 2), party("c", 2, { waitSeconds: 1 })];
    expect(matchesOf(queue(2, 3), parties)).toEqual([]);
    expect(matchesOf(queue(2, 3), [...parties, solo("s")])).toEqual(["a v c s"]);
  });

  it("finds the two solo players that a crowd of duos needs", () => {
    const duos = Array.from({ length: 200 }, (_, at) => party(`d${at}`, 2));
    expect(sizesOf(queue(2, 5), [...duos, ...ratedAs(1400, 1600)])).toEqual([[5, 5]]);
  });

  it("lets a party fill a co-op team by itself", () => {
    expect(matchesOf(queue(1, 2), [party("duo", 2), solo("a"), solo("b"), party("trio", 3)])).toEqual(["a b", "duo"]);
  });
});

describe("layouts", () => {
  it("keeps unequal teams in the order of the configuration", () => {
    const teams = [
      { name: "hunters", size: 5 },
      { name: "monster", size: 1 },
    ];
    const [match] = checkedPass(queue(1, 1, [], { teams }), [solo("m"), party("a", 3), party("b", 2)]);
    expect(match?.teams.map((team) => [team.name, team.tickets.length])).toEqual([
      ["hunters", 2],
      ["monster", 1],
    ]);
  });

  it.each([
    [100, 1, 1000],
    [25, 4, 30],
    [2, 50, 1],
  ])("fills %i teams of %i, balanced to %i", (count, size, max) => {
    expect(leftOver(queue(count, size, [balanced(max)]), crowd(200))).toEqual([]);
  });

  it("finds the only exactly even split of twelve", () => {
    const ratings = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024];
    const last = 1024 + 256 + 64 + 16 + 4 + 1 - (512 + 128 + 32 + 8 + 2);
    expect(leftOver(queue(2, 6, [balanced(0)]), ratedAs(...ratings, last))).toEqual([]);
  });

  it("starts short only after the wait, as full and as even as it can", () => {
    const config = queue(1, 1, [], {
      teams: [{ name: "side", count: 2, size: 4, minSize: 2 }],
      startShortAfterSeconds: 20,
    });
    expect(sizesOf(config, [...crowd(5), solo("old", { waitSeconds: 19 })])).toEqual([]);
    expect(sizesOf(config, [...crowd(5), solo("old", { waitSeconds: 20 })])).toEqual([[3, 3]]);
  });
});

it("measures a match", () => {
  const duo = party(
    "duo",
    [
      { rating: 1400, latencies: { east: 10 } },
      { rating: 1500, latencies: { east: 20 } },
    ],
    { waitSeconds: 10 },
  );
  const solos = [1500, 1700].map((rating) => solo(`s${rating}`, { rating, latencies: { east: 45 } }));
  const teams = [
    { name: "a", tickets: [duo] },
    { name: "b", tickets: solos },
  ];
  expect(measureMatch({ teams, region: "east" }, NOW_MS)).toEqual({
    ratingGap: 250,
    teamGap: 150,
    meanRating: 1525,
    meanWaitSeconds: 5,
    maxWaitSeconds: 10,
    meanPingMs: 30,
    maxPingMs: 45,
  });
});

it("calls a ticket eligible if older company could lift the rule that bars it", () => {
  const expand = [{ afterSeconds: 10, enabled: false }];
  expect(isEligible(queue(2, 1, [{ type: "same", attribute: "style", expand }]), solo("a"), NOW_MS)).toBe(true);
  const ownWait = queue(2, 1, [{ type: "latency", max: 80, expand }]);
  expect(isEligible(ownWait, solo("a"), NOW_MS)).toBe(false);
  expect(isEligible(ownWait, solo("a"), NOW_MS + 10_000)).toBe(true);
});
