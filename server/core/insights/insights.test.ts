import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { compare } from "./comparison";
import { chooseRow, unreachableRows, valueToSet } from "./decision";
import { metricFields, samplerOf } from "./metric";
import { aggregateOf, mergeTallies, tallyOf } from "./tally";
import { fillVariables, unknownVariables } from "./variables";

describe("tallies", () => {
  it("give the same aggregates however the values were divided, and percentiles within half a percent", () => {
    const parts = fc.array(fc.array(fc.integer({ min: -1e6, max: 1e6 }), { minLength: 1 }), { minLength: 1 });
    const property = fc.property(parts, (groups) => {
      const all = groups.flat().sort((a, b) => a - b);
      const tally = mergeTallies(groups.map((values) => tallyOf(values, 3)));
      expect(["count", "min", "max"].map((name) => aggregateOf(tally, name))).toEqual([all.length, all[0], all.at(-1)]);
      expect(aggregateOf(tally, "avg")).toBeCloseTo(all.reduce((sum, value) => sum + value) / all.length);
      const exact = all[Math.ceil(all.length * 0.95) - 1];
      expect(Math.abs(aggregateOf(tally, "p95") - exact)).toBeLessThanOrEqual(Math.abs(exact) * 0.005);
    });
    fc.assert(property, { seed: 5 });
  });

  it("have a count but no average of nothing", () => {
    expect(["count", "sum", "avg", "p50"].map((name) => aggregateOf(mergeTallies([]), name))).toEqual([
      0,
      0,
      null,
      null,
    ]);
  });
});

describe("a metric", () => {
  const schema = z.object(metricFields);
  const sampler = (fields) => samplerOf(schema.parse({ event: "round", aggregate: "avg", ...fields }));

  it("takes every number that its path picks, and true as 1", () => {
    const data = { players: [{ ping: 30 }, { ping: "slow" }, { ping: true }, { ping: 1e300 }], map: "dust" };
    expect(sampler({ field: "$.players[*].ping", splitBy: "map" })(data)).toEqual({ split: "dust", values: [30, 1] });
    expect(sampler({ field: "$.nothing" })(data)).toBeNull();
  });

  it("filters by queue and by field", () => {
    const sample = sampler({ field: "score", queue: "duel", filters: [{ field: "$.level", op: "gte", value: 10 }] });
    expect(sample({ queue: "duel", level: 10, score: 4 })).toEqual({ split: "", values: [4] });
    expect(sample({ queue: "duel", level: 9, score: 4 })).toBeNull();
    expect(sample({ queue: "other", level: 10, score: 4 })).toBeNull();
  });

  it.each(["$[(process.exit(1))]", "$[?match(@.a, '(a+)+')]", "$..a..b", "$.["])("refuses the path %s", (field) => {
    expect(schema.safeParse({ event: "round", aggregate: "avg", field }).error.issues).toMatchObject([
      { path: ["field"] },
    ]);
  });
});

describe("a decision", () => {
  const when = (op, value) => ({ when: { op, value } });
  const decision = { rows: [when(">", 50), when(">", 20)], minSamples: 2, pauseSeconds: 30 };

  it("takes the first row that holds, if its guards allow", () => {
    expect(chooseRow(decision, { value: 60, samples: 2 }, 30)).toEqual({ row: 0 });
    expect(chooseRow(decision, { value: 50, samples: 2 }, 30)).toEqual({ row: 1 });
    expect(chooseRow(decision, { value: 20, samples: 2 }, 30)).toEqual({ skipped: "no_row" });
    expect(chooseRow(decision, { value: 60, samples: 1 }, 30)).toEqual({ skipped: "too_few_samples" });
    expect(chooseRow(decision, { value: 60, samples: 2 }, 29)).toEqual({ skipped: "pausing" });
  });

  it("keeps what it sets within its bounds", () => {
    expect(valueToSet({ by: 0.1 }, 0.2, { max: 1 })).toBe(0.3);
    expect(valueToSet({ by: 50 }, 180, { max: 200 })).toBe(200);
    expect(valueToSet({ value: 5 }, 180, { min: 10 })).toBe(10);
  });

  it("finds exactly the rows that no value reaches", () => {
    const row = fc
      .tuple(fc.constantFrom(">", ">=", "<", "<=", "==", "!="), fc.nat(5))
      .map(([op, value]) => when(op, value));
    const values = Array.from({ length: 29 }, (_, n) => n / 4 - 1);
    const property = fc.property(fc.array(row, { maxLength: 6 }), (rows) => {
      const reached = values.map((value) => rows.findIndex(({ when }) => compare(value, when.op, when.value)));
      expect(unreachableRows(rows)).toEqual([...rows.keys()].filter((index) => !reached.includes(index)));
    });
    fc.assert(property, { seed: 5 });
  });

  it("fills variables as text, and never evaluates them", () => {
    const message = { text: "Gap ${value} in ${queue}", gap: "${value}", list: ["${1+1}"] };
    expect(unknownVariables(message)).toEqual(["1+1"]);
    expect(fillVariables(message, { value: 61.5, queue: "${value}" })).toEqual({
      text: "Gap 61.5 in ${value}",
      gap: 61.5,
      list: [null],
    });
  });
});
