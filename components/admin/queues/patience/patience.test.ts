import { expect, it } from "vitest";
import { LIMITS } from "@/client/limits";
import { parseValues, withLimit } from "../../insights/previews/sweep";
import { stopsWith } from "./stops";
import { describeTradeOff } from "./trade-off";

const point = (value, wait, gap, matchedShare = 1) => ({
  value,
  matchedShare,
  waitSeconds: { mean: wait, p95: wait * 3 },
  ratingGap: { mean: gap },
});
const off = point(false, 2, 47.2);
const patience = { rule: "patience", field: "pointsPerSecond" };

it("gives a saved and a typed value stops of their own, within one sweep", () => {
  expect(stopsWith(7, 250)).toEqual([0.5, 1, 2, 3, 5, 7, 10, 20, 50, 100, 250, false]);
  expect(stopsWith(7, 250).length).toBeLessThanOrEqual(LIMITS.sweepPoints);
  expect(stopsWith(5, false)).toEqual(stopsWith());
});

it.each([
  [off, "Players wait 2 s on average, for a rating gap of 47. Of those matched, 95% wait 6 s or less."],
  [point(5, 6.25, 9.14), "wait 6.3 s instead of 2 s on average, for a rating gap of 9.1 instead of 47."],
  [point(100, 2, 47), "wait 2 s either way on average, for a rating gap of 47 either way."],
  [point(0.5, 40, 5, 0.9), "The share matched is 90% instead of 100%."],
  [point(0.5, 0, 0, 0), "Nobody would be matched."],
])("says what a setting costs and gains (%#)", (chosen, words) => {
  expect(describeTradeOff(chosen, off)).toContain(words);
});

it("sweeps patience up to off, which no rule's limit takes", () => {
  expect(parseValues("Off, 10; 2 off", patience)).toEqual([2, 10, false]);
  expect(parseValues("off, 10", { rule: "patience", field: "max" })).toBeNull();
  expect(withLimit({ teams: [] }, patience, 2)).toEqual({ teams: [], patience: { pointsPerSecond: 2 } });
  expect(withLimit({ teams: [], patience: { pointsPerSecond: 2 } }, patience, false)).toStrictEqual({ teams: [] });
});
