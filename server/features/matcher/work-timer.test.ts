import { expect, it } from "vitest";
import { workedMs } from "./work-timer";

it.each([
  ["a job with a core to itself", { elapsedMs: 50, cpuMs: 50 }, 50],
  ["a job beside other busy threads", { elapsedMs: 50, cpuMs: 180 }, 50],
  ["a starved process", { elapsedMs: 50, cpuMs: 2 }, 2],
  ["a frozen process", { elapsedMs: 60_000, cpuMs: 1 }, 1],
  ["an event loop too busy to read the answer", { elapsedMs: 60_000, cpuMs: 60_000 }, 100],
])("counts against a queue only what it used: %s", (_, now, expected) => {
  expect(workedMs({ elapsedMs: 0, cpuMs: 0 }, now)).toBe(expected);
});
