import { expect, it } from "vitest";
import { differences } from "./differences";

it("finds no difference in the order of keys", () => {
  expect(differences({ a: 1, b: [{ c: 2, d: 3 }] }, { b: [{ d: 3, c: 2 }], a: 1 })).toEqual([]);
});

it("pairs items by id, so that a removal shifts nothing", () => {
  expect(differences({ rules: [{ id: "a" }, { id: "b", max: 1 }] }, { rules: [{ id: "b", max: 2 }] })).toEqual([
    { path: "rules[a]", before: { id: "a" }, after: undefined },
    { path: "rules[b].max", before: 1, after: 2 },
  ]);
});

it("reports a new order, and a list of plain values as a whole", () => {
  expect(
    differences(
      { rules: [{ id: "a" }, { id: "b" }], edges: [1] },
      { rules: [{ id: "b" }, { id: "a" }], edges: [1, 2] },
    ),
  ).toEqual([
    { path: "rules (order)", before: ["a", "b"], after: ["b", "a"] },
    { path: "edges", before: [1], after: [1, 2] },
  ]);
});
