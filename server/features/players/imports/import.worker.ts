import { parentPort, workerData } from "node:worker_threads";
import { Refusal } from "@/server/core/refusal";
import { type ImportRequest, readImport } from "./read-import";

try {
  parentPort?.postMessage({ file: await readImport(workerData as ImportRequest) });
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  parentPort?.postMessage({ refusal: error.toBody() });
}
