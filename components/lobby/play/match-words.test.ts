import { expect, test } from "vitest";
import { costOfLeaving, isSameResult } from "./match-words";

test.each([
  [300, true, /^You get a cooldown of 5 min\. If the match gets a result, that still moves your rating\./, false],
  [60, false, /^You get a cooldown of 1 min\. Your rating stays/, false],
  [0, true, /^You get no cooldown\. If the match gets a result/, false],
  [0, false, /^It costs you nothing\./, true],
])("leaving for a cooldown of %i s, with a result that counts: %s", (cooldownSeconds, resultCounts, text, isFree) => {
  expect(costOfLeaving({ rated: true, leaving: { cooldownSeconds, resultCounts } })).toEqual({
    text: expect.stringMatching(text),
    isFree,
  });
});

test("results are compared by places, not by the numbers that give them", () => {
  expect(isSameResult([1, 1, 3], [2, 2, 9])).toBe(true);
  expect(isSameResult([1, 2], [1, 1])).toBe(false);
});
