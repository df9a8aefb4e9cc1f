import { logFailure } from "./database";
import { ownedLoop } from "./loop";
import type { Part, Platform } from "./platform";

const EVERY_MS = 60_000;

export interface Retention extends Part {
  /** Runs every job now, on this node. */
  run(): Promise<void>;
}

/** Deletes what is too old to keep, once a minute on one node. Each job fails alone. */
export function createRetention({ cluster, log }: Platform, jobs: Record<string, () => Promise<unknown>>): Retention {
  const run = async (): Promise<void> => {
    for (const [job, dropOld] of Object.entries(jobs)) {
      await dropOld().catch((error: unknown) => logFailure(log, error, "Deleting old rows", { job }));
    }
  };
  return { ...ownedLoop(cluster, { name: "retention", everyMs: EVERY_MS, log }, run), run };
}
