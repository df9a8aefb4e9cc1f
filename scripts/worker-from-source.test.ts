import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { startWorker } from "@/server/platform/workers";

test("a thread runs from its source, as under `npm run dev`", async () => {
  vi.stubEnv("MATCHWRIGHT_TEST_WORKERS", undefined);
  const worker = startWorker("matcher", new BigInt64Array(new SharedArrayBuffer(8)));
  onTestFinished(async () => void (await worker.terminate()));
  expect(await once(worker, "message")).toEqual([{ kind: "started" }]);
  worker.postMessage({ id: 1, job: "drop", queueId: "unknown" });
  expect(await once(worker, "message")).toEqual([{ kind: "done", output: false }]);
});
