import { expect, it } from "vitest";
import { judgeReports, sameRanks } from "./results";

it("compares the order of teams and not the numbers", () => {
  expect(sameRanks([1, 2, 2], [3, 7, 7])).toBe(true);
  expect(sameRanks([1, 2], [1, 1])).toBe(false);
});

const RANKS = { a: [1, 2], b: [2, 1] };

/**
 * Teams are set apart by "|". A player reported that team `a` or `b` won, or is silent (`-`). After that, `.` marks one
 * who has left, `<` one who reported only after leaving, and `!` one who did so after quitting.
 */
function judge(results, match: string) {
  const teams = match.split("|").map((team) => team.trim().split(" "));
  const witnesses = teams.flatMap((players, team) =>
    players.map(([report, mark]) => ({
      team,
      present: !mark,
      ranks: RANKS[report] ?? [],
      afterLeaving: mark === "<" || mark === "!",
      needsBacking: mark === "!",
    })),
  );
  const verdict = judgeReports({ results, teamCount: teams.length }, witnesses);
  if (!verdict) return "open";
  return `${verdict.ranks ? (verdict.ranks[0] === 1 ? "a" : "b") : "dispute"} ${verdict.due}`;
}

it.each([
  ["- | -", "open"],
  ["-. | -.", "open"],
  ["a | a", "a now"],
  ["a - | - a<", "a now"],
  ["a b | - -", "dispute now"],
  ["a | b<", "dispute now"],
  ["a a | - -.", "a expiry"],
  ["-  | b.", "b expiry"],
  ["a - | -. -.", "a grace"],
  ["a< | -.", "a grace"],
  ["-. | b!", "open"],
  ["b | b!", "b now"],
])("by agreement, %s is: %s", (match, verdict) => expect(judge("players", match)).toBe(verdict));

it.each([
  ["- - - | b - -", "b expiry"],
  ["a a a | b - -", "dispute expiry"],
  ["a a a | b a -", "a now"],
  ["a. a. a. | b a -", "a now"],
  ["a a a | b b b", "dispute now"],
  ["a a a | - - -", "a expiry"],
  // Two who agree early do not start the clock for four who are playing.
  ["a - - | a - -", "a expiry"],
  // The larger team cannot outvote the other, whether that waits or goes.
  ["a a a | - -", "a expiry"],
  ["a a a | b b", "dispute now"],
  ["a a a | b. b.", "dispute now"],
  // Losers gain nothing by waiting until the winners have gone, nor by going first.
  ["a. a. a. | b b b", "dispute now"],
  ["a a - | b< b< b<", "a now"],
  ["a a a | b. -. -.", "a now"],
  ["a - - | -. -. -.", "a grace"],
  ["a. a. a. | -. -. -.", "a grace"],
  ["a. | b<", "dispute now"],
  ["a. -. | b< -.", "dispute grace"],
  ["a< | a<", "a now"],
  ["-. | b!", "open"],
  ["a - - -", "a expiry"],
  ["a a a -", "a now"],
])("by majority, %s is: %s", (match, verdict) => expect(judge("majority", match)).toBe(verdict));
