// Loaded into a server under measurement. On SIGUSR2 it collects garbage and prints how much memory is in use.
import { setTimeout as delay } from "node:timers/promises";
import { isMainThread } from "node:worker_threads";

let samples = 0;

if (isMainThread) {
  process.on("SIGUSR2", async () => {
    for (let round = 0; round < 3; round++) {
      globalThis.gc();
      await delay(100);
    }
    console.log(`memory ${++samples} ${JSON.stringify(process.memoryUsage())}`);
  });
}
