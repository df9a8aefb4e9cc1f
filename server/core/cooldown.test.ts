import { expect, it } from "vitest";
import { nextCooldown } from "./cooldown";

const policy = { seconds: [60, 300], resetAfterHours: 2 };

it.each([
  ["a first offence", undefined, { level: 1, seconds: 60 }],
  ["a second", { level: 1, atMs: 1 }, { level: 2, seconds: 300 }],
  ["one past the last step", { level: 5, atMs: 1 }, { level: 6, seconds: 300 }],
  ["one after the reset time", { level: 5, atMs: 0 }, { level: 1, seconds: 60 }],
])("gives %s its step", (_, previous, expected) => {
  expect(nextCooldown(policy, previous, 2 * 3_600_000)).toEqual(expected);
});
