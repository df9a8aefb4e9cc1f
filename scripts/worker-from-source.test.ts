import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { startWorker } from "@/server/platform/workers";

test("a thread runs from its source, as under `npm run dev`", async () => {
  vi.stubEnv("MATCHWRIGHT_TEST_WORKERS", undefined);
  const worker = startWorker("matcher");
  onTestFinished(async () => void (await worker.terminate()));
  worker.postMessage({ id: 1, job: "drop", input: { queueId: "unknown" } });
  expect(await once(worker, "message")).toEqual([{ id: 1, output: false }]);
});
