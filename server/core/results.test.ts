import { expect, it } from "vitest";
import { judgeReports, sameRanks } from "./results";

it("compares the order of teams and not the numbers", () => {
  expect(sameRanks([1, 2, 2], [3, 7, 7])).toBe(true);
  expect(sameRanks([1, 2], [1, 1])).toBe(false);
});

it("needs a report from every team, and no dissent", () => {
  const win = (team) => ({ team, ranks: [1, 2] });
  expect(judgeReports(2, [])).toBe("open");
  expect(judgeReports(2, [win(0), win(0)])).toBe("open");
  expect(judgeReports(2, [win(0), win(1)])).toBe("agreed");
  expect(judgeReports(2, [win(0), { team: 0, ranks: [2, 1] }])).toBe("disputed");
});
