import { expect, test } from "vitest";
import { formatChange, formatClock, labelOf, outcomeOf } from "./words";

test.each([
  [[1, 2], 0, "Victory"],
  [[1, 2], 1, "Defeat"],
  [[2, 2], 0, "Draw"],
  [[1, 1, 3], 1, "Victory"],
  [[1, 1, 7], 2, "3rd place"],
  [[1], 0, "Finished"],
])("ranks %j are, for team %i, %s", (ranks, team, label) => {
  expect(outcomeOf({ status: "finished", ranks, team }).label).toBe(label);
});

test("figures and names read as a player would say them", () => {
  expect([-1, 7.9, 750, 3900].map(formatClock)).toEqual(["0:00", "0:07", "12:30", "1:05:00"]);
  expect(["playStyle", "map_pool", "PvP"].map(labelOf)).toEqual(["Play style", "Map pool", "PvP"]);
  expect(formatChange({ before: 1500.4, after: 1484.6 })).toBe("−15");
});
