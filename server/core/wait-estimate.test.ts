import { expect, it } from "vitest";
import { type PastWait, waitEstimator } from "./wait-estimate";

const wait = (rating: number, waitSeconds: number, filters = {}): PastWait => ({ rating, waitSeconds, filters });

it("goes by tickets of a similar rating, and says nothing without any", () => {
  const estimate = waitEstimator([...Array(40).fill(wait(1500, 2)), ...Array(3).fill(wait(2400, 90))]);
  expect([1480, 2350, 2000, 2900].map((rating) => estimate(wait(rating, 0)))).toEqual([2, 90, null, null]);
  expect(waitEstimator([])(wait(1500, 0))).toBeNull();
});

it("goes by tickets with the same filters, in any order", () => {
  const estimate = waitEstimator([wait(1500, 2), wait(1500, 40, { map: "dune", mode: "night" })]);
  const filters = [{}, { mode: "night", map: "dune" }, { map: "dune" }, { code: "owls" }];
  expect(filters.map((own) => estimate(wait(1500, 0, own)))).toEqual([2, 40, null, null]);
});

it("stays ahead of the time waited, and ends once the ticket has outwaited them all", () => {
  const estimate = waitEstimator([1, 2, 3, 20, 59.5].map((seconds) => wait(1500, seconds)));
  expect([0, 2.5, 21, 59.9, 60.1].map((seconds) => estimate(wait(1500, seconds)))).toEqual([3, 20, 60, 61, null]);
});
