import type { Worker } from "node:worker_threads";
import { startWorker } from "@/server/platform/workers";
import type { MatcherJobs } from "./matcher.worker";

interface Pending {
  resolve(output: never): void;
  reject(error: unknown): void;
}

/** Runs the matcher's jobs off the event loop, one after another. If the thread dies, the next job starts a new one. */
export class MatcherThread {
  private worker: Worker | null = null;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  run<Job extends keyof MatcherJobs>(
    job: Job,
    input: Parameters<MatcherJobs[Job]>[0],
  ): Promise<ReturnType<MatcherJobs[Job]>> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.pending.set(id, { resolve, reject });
      (this.worker ??= this.start()).postMessage({ id, job, input });
    });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(): Worker {
    let cause: unknown;
    return startWorker("matcher")
      .on("message", ({ id, output, error }: { id: number; output: never; error?: unknown }) => {
        if (error) this.pending.get(id)?.reject(error);
        else this.pending.get(id)?.resolve(output);
        this.pending.delete(id);
      })
      .on("error", (error) => (cause = error))
      .on("exit", () => {
        for (const { reject } of this.pending.values()) reject(new Error("The matcher's thread ended.", { cause }));
        this.pending.clear();
        this.worker = null;
      });
  }
}
