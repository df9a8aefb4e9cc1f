import { expect, it } from "vitest";
import { estimateWaitSeconds } from "./wait-estimate";

it("goes by players of a similar rating, and says nothing without any", () => {
  const recent = [
    ...Array(40).fill({ rating: 1500, waitSeconds: 2 }),
    ...Array(10).fill({ rating: 2400, waitSeconds: 90 }),
  ];
  expect(estimateWaitSeconds(recent, 1480)).toBe(2);
  expect(estimateWaitSeconds(recent, 2350)).toBe(90);
  expect(estimateWaitSeconds([], 1500)).toBeNull();
});
