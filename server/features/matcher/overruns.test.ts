import { expect, it } from "vitest";
import type { Queue } from "@/server/features/queues/catalog";
import { nextOverrun } from "./overruns";

it("doubles the back-off up to its limit", () => {
  const queue = { version: 1, overrun: null } as Queue;
  const seconds = Array.from({ length: 2000 }, () => (queue.overrun = nextOverrun(queue, "pass", 0)).retryAtMs / 1000);
  expect([...new Set(seconds)]).toEqual([5, 10, 20, 40, 80, 120]);
});
