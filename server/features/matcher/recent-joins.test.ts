import { expect, it } from "vitest";
import { RecentJoins } from "./recent-joins";

it("stays quiet for pair after pair, and for tickets that pile up slowly", () => {
  const joins = new RecentJoins();
  for (let ms = 0; ms < 1000; ms += 5) {
    joins.add([`a${ms}`, `b${ms}`], 2, ms);
    expect(joins.isQuiet(ms)).toBe(true);
    joins.removeMatched([`a${ms}`, `b${ms}`]);
  }
  for (let ms = 1000; ms < 5000; ms += 200) {
    joins.add([`unmatched${ms}`], 2, ms);
    expect(joins.isQuiet(ms)).toBe(true);
  }
});

it("is busy for a second after more have joined than one match needs", () => {
  const joins = new RecentJoins();
  joins.add(["a", "b", "c", "d"], 4, 0);
  expect(joins.isQuiet(0)).toBe(true);
  joins.add(["e"], 4, 100);
  joins.removeMatched(["a", "b", "c", "d"]);
  expect([100, 1099, 1100].map((ms) => joins.isQuiet(ms))).toEqual([false, false, true]);
});
