import { expect, test } from "vitest";
import { changeOf, hardestHit, MEASURES } from "./measures";

function group(matched: number, wait: number) {
  const all = { mean: wait, p50: wait, p95: wait, max: wait };
  return { players: 10, matched, matchedShare: matched / 10, waitSeconds: all, ratingGap: all, pingMs: null };
}

test("more matches are better, and longer waits worse", () => {
  const pair = { name: "eu", saved: group(5, 2), draft: group(8, 6) };
  expect(changeOf(MEASURES.matched, pair)).toMatchObject({ better: true, text: "+30 pp" });
  expect(changeOf(MEASURES.wait, pair)).toMatchObject({ better: false, text: "+4 s" });
});

test("a group that is no longer matched has not had its wait cut", () => {
  expect(changeOf(MEASURES.wait, { name: "eu", saved: group(5, 20), draft: group(0, 0) })).toBeNull();
});

test("a difference that rounding hides is no change", () => {
  expect(changeOf(MEASURES.wait, { name: "eu", saved: group(5, 2.049), draft: group(5, 2.051) })).toBeNull();
});

test("the hardest hit is the largest loss, not the largest change", () => {
  const pairs = [1, 22, 25].map((wait) => ({ name: `to ${wait}`, saved: group(5, 20), draft: group(5, wait) }));
  expect(hardestHit(MEASURES.wait, pairs)?.pair.name).toBe("to 25");
});
