import { expect, test } from "vitest";
import { ABSENT, applyAttendance, Interval } from "./presence";

const INTERVAL_IDS = 400;

test("a player joins with their first node, and goes with their last", () => {
  const first = applyAttendance(ABSENT, { add: "a", state: "1" });
  const second = applyAttendance(first, { add: "b" });
  const third = applyAttendance(second, { remove: ["a"] });
  const last = applyAttendance(third, { remove: ["b"], departure: "timeout" });
  expect([first, second, third, last].map(({ action, state }) => [action, state])).toEqual([
    ["join", "1"],
    [null, "1"],
    [null, "1"],
    ["timeout", "null"],
  ]);
  expect(applyAttendance(last, { remove: ["b"] }).action).toBeNull();
});

test("an interval lists each player's last move, or says to refresh when there are too many", () => {
  const interval = new Interval(0);
  interval.add({ playerId: "ada", action: "join", occupancy: 200 });
  interval.add({ playerId: "ada", action: "timeout", occupancy: 199 });
  expect(interval.summary()).toMatchObject({ joined: [], left: [], timedOut: ["ada"], occupancy: 199 });
  for (let count = 1; count <= INTERVAL_IDS; count++) {
    interval.add({ playerId: `player-${count}`, action: "join", occupancy: 199 + count });
  }
  expect(interval.summary()).toMatchObject({ refresh: true, occupancy: 199 + INTERVAL_IDS });
  expect(interval.summary()).not.toHaveProperty("joined");
});
