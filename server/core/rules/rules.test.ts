import { describe, expect, it } from "vitest";
import { checkedPass, matchesOf, NOW_MS, party, queue, solo } from "@/tests/support/pool-examples";
import { numericFields } from "./index";
import { ruleAfter } from "./limits-over-time";

const rated = (id: string, rating: number, waitSeconds = 0) => solo(id, { rating, waitSeconds });
const having = (id: string, attributes: Record<string, string | number | string[]>, waitSeconds = 0) =>
  solo(id, { attributes, waitSeconds });

describe("spread", () => {
  const rule = { type: "spread", attribute: "rating", max: 100, expand: [{ afterSeconds: 1.1, max: 300 }] };

  it("includes its limit", () => {
    expect(matchesOf(queue(2, 1, [rule]), [rated("a", 1500), rated("b", 1600)])).toEqual(["a v b"]);
    expect(matchesOf(queue(2, 1, [rule]), [rated("a", 1500), rated("b", 1600.01)])).toEqual([]);
  });

  it("widens by the oldest ticket, at the very moment of the step, or by the newest if asked", () => {
    const tickets = [rated("a", 1500, 1.1), rated("b", 1800)];
    expect(matchesOf(queue(2, 1, [rule]), tickets)).toEqual(["a v b"]);
    expect(matchesOf(queue(2, 1, [rule], { expandBy: "newest" }), tickets)).toEqual([]);
  });

  it.each([
    ["mean", 1500],
    ["max", 1700],
    ["min", 1300],
  ])("takes a party's %s", (value, rating) => {
    const others = [1300, 1500, 1700].map((own) => party(`p${own}`, [{ rating: own }, { rating: own }]));
    const config = queue(2, 2, [{ ...rule, party: value }]);
    expect(matchesOf(config, [party("a", [{ rating: 1300 }, { rating: 1700 }]), ...others])).toEqual([
      `a v p${rating}`,
    ]);
  });
});

it("same: keeps values apart until it lapses, and never takes two missing values as equal", () => {
  const config = queue(2, 1, [{ type: "same", attribute: "style", expand: [{ afterSeconds: 45, enabled: false }] }]);
  expect(matchesOf(config, [having("a", { style: "casual" }), having("b", { style: "serious" })])).toEqual([]);
  expect(matchesOf(config, [having("a", { style: "casual" }, 45), having("b", { style: "serious" })])).toEqual([
    "a v b",
  ]);
  expect(matchesOf(config, [solo("a"), solo("b")])).toEqual([]);
});

it("atMost: goes by each ticket's own wait", () => {
  const config = queue(2, 1, [
    { type: "atMost", attribute: "toxicity", value: "medium", expand: [{ afterSeconds: 60, value: "high" }] },
  ]);
  expect(matchesOf(config, [having("a", { toxicity: "low" }, 99), having("b", { toxicity: "high" })])).toEqual([]);
  expect(matchesOf(config, [having("a", { toxicity: "low" }), having("b", { toxicity: "high" }, 60)])).toEqual([
    "a v b",
  ]);
});

it("bucket: puts a value on an edge above it", () => {
  const config = queue(2, 1, [{ type: "bucket", attribute: "rating", edges: [1500] }]);
  expect(matchesOf(config, [rated("a", 1499), rated("b", 1500), rated("c", 2500)])).toEqual(["b v c"]);
});

describe("overlap", () => {
  const config = queue(3, 1, [{ type: "overlap", attribute: "maps" }]);

  it("needs an item that the whole match shares", () => {
    const tickets = [
      having("a", { maps: ["x", "y"] }),
      having("b", { maps: ["y", "z"] }),
      having("c", { maps: ["z", "x"] }),
    ];
    expect(matchesOf(config, tickets)).toEqual([]);
  });

  it("tells apart more items than a mask has bits", () => {
    const loners = Array.from({ length: 100 }, (_, at) => having(`l${at}`, { maps: [`map${at}`] }));
    const friends = ["a", "b"].map((id) => having(id, { maps: ["map70"] }));
    expect(matchesOf(config, [...loners, ...friends])).toEqual(["a v b v l70"]);
  });
});

describe("latency", () => {
  const regionOf = (rules: object[], ...pings: Record<string, number>[]) =>
    checkedPass(
      queue(2, 1, rules),
      pings.map((latencies, at) => solo(`p${at}`, { latencies })),
    )[0]?.region;
  const rule = { type: "latency", max: 80 };

  it("chooses the allowed region with the lowest worst ping", () => {
    const pings = [
      { east: 5, mid: 60, west: 90 },
      { east: 50, mid: 55, west: 5 },
    ];
    expect(regionOf([rule], ...pings)).toBe("east");
    expect(regionOf([{ ...rule, maxSpread: 20 }], ...pings)).toBe("mid");
    expect(regionOf([], ...pings)).toBeNull();
  });

  it("needs one region for all latency rules at once", () => {
    const rules = [
      { ...rule, max: 55 },
      { ...rule, id: "even", maxSpread: 20 },
    ];
    expect(regionOf(rules, { east: 5, mid: 60 }, { east: 50, mid: 55 })).toBeUndefined();
  });

  it("matches no ticket without pings", () => {
    expect(regionOf([rule], {}, {})).toBeUndefined();
  });

  it("tells apart more regions than a mask has bits", () => {
    const loners = Array.from({ length: 100 }, (_, at) => solo(`l${at}`, { latencies: { [`r${at}`]: 10 } }));
    expect(matchesOf(queue(2, 1, [rule]), [...loners, solo("a", { latencies: { r70: 10 } })])).toEqual(["a v l70"]);
  });

  it("with a weight, prefers a better ping to a closer rating", () => {
    const tickets = [10, 70, 10, 70].map((east, at) =>
      solo(`p${at}`, { rating: 1500 + (at >> 1) * 20, latencies: { east } }),
    );
    expect(matchesOf(queue(2, 1, [rule]), tickets)).toEqual(["p0 v p1", "p2 v p3"]);
    expect(matchesOf(queue(2, 1, [{ ...rule, weight: 1 }]), tickets)).toEqual(["p0 v p2", "p1 v p3"]);
  });
});

it("teamBalance: finds the one even split, and refuses when there is none", () => {
  const config = queue(2, 2, [{ type: "teamBalance", attribute: "rating", max: 10 }]);
  const three = [rated("a", 1000), rated("b", 1400), rated("c", 1600)];
  expect(matchesOf(config, [...three, rated("d", 2000)])).toEqual(["a d v b c"]);
  expect(matchesOf(config, [...three, rated("d", 2100)])).toEqual([]);
});

it("roles: moves a flexible player to the slot that nobody else can fill", () => {
  const config = queue(1, 3, [{ type: "roles", attribute: "roles", slots: { tank: 1, healer: 1 } }]);
  const duo = party("duo", [{ attributes: { roles: ["tank", "healer"] } }, {}]);
  expect(checkedPass(config, [duo, solo("x"), having("t", { roles: ["tank"] })])[0]?.teams[0]?.roles).toEqual({
    "duo.0": "healer",
    t: "tank",
  });
});

it("noRematch: lets recent opponents be teammates, and opponents again later", () => {
  const rules = [{ type: "noRematch", seconds: 60 }];
  const met = (secondsAgo: number) => solo("a", { playedAtMs: { b: NOW_MS - secondsAgo * 1000 } });
  expect(matchesOf(queue(2, 1, rules), [met(59), solo("b")])).toEqual([]);
  expect(matchesOf(queue(2, 1, rules), [met(60), solo("b")])).toEqual(["a v b"]);
  expect(matchesOf(queue(2, 2, rules), [met(1), solo("b"), solo("c"), solo("d")])).toEqual(["a b v c d"]);
});

it("blocks hold both ways, also between teammates", () => {
  expect(matchesOf(queue(1, 2), [solo("a"), solo("b", { blocked: ["a"] })])).toEqual([]);
});

describe("filters", () => {
  const duel = queue(2, 1);

  it("work as a private code", () => {
    const coded = (id: string, quest: string) => solo(id, { filters: { quest } });
    expect(matchesOf(duel, [coded("a", "ring"), solo("b"), coded("c", "grail"), coded("d", "ring")])).toEqual([
      "a v d",
    ]);
  });

  it("ask for the other's attribute, and nothing of a ticket without filters", () => {
    const asker = solo("a", { filters: { level: { min: 10 }, clan: "red" } });
    const others = [
      having("b", { level: 9, clan: "red" }),
      having("c", { level: 10 }),
      having("d", { level: 10, clan: "red" }),
    ];
    expect(matchesOf(duel, [asker, ...others])).toEqual(["a v d", "b v c"]);
  });

  it.each(["clan", "code"])("bring two friends together in a crowd where each asks for a %s", (key) => {
    const ticket = (id: string, value: string, rating: number) =>
      solo(id, { rating, attributes: { clan: value }, filters: { [key]: value } });
    const crowd = Array.from({ length: 6000 }, (_, at) => ticket(`c${at}`, `own${at}`, at));
    expect(matchesOf(duel, [ticket("a", "us", 0), ...crowd, ticket("b", "us", 6000)])).toEqual(["a v b"]);
  });
});

it("lists a rule's numeric fields as they stand after a wait", () => {
  const expand = [
    { afterSeconds: 5, max: 150 },
    { afterSeconds: 9, maxSpread: 40 },
  ];
  const [rule] = queue(2, 1, [{ type: "latency", max: 80, expand }]).rules;
  const values: Record<string, unknown> = ruleAfter(rule!, 9);
  expect(numericFields(rule!.type).map(({ key }) => ({ field: key, value: values[key] ?? null }))).toEqual([
    { field: "max", value: 150 },
    { field: "maxSpread", value: 40 },
    { field: "weight", value: null },
  ]);
});
