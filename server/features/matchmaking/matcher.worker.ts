import { parentPort } from "node:worker_threads";
import type { PastWait } from "@/server/core/wait-estimate";
import { Pool, type PoolRules } from "./pool";
import type { PoolRow } from "./pool-rows";

const pools = new Map<string, Pool>();

function poolOf(queueId: string): Pool {
  const pool = pools.get(queueId);
  if (!pool) throw new Error(`The pool of "${queueId}" is not loaded.`);
  return pool;
}

const jobs = {
  /** Only a whole pool can start a new one, so a restarted thread never matches on a part. */
  load({ rules, rows, ids }: { rules: PoolRules; rows: string; ids: string[] | null }) {
    if (!ids && !pools.has(rules.id)) pools.set(rules.id, new Pool(rules));
    const pool = poolOf(rules.id);
    pool.configure(rules);
    pool.load(JSON.parse(rows) as PoolRow[], ids);
    return pool.size;
  },
  pass: ({ queueId, nowMs }: { queueId: string; nowMs: number }) => poolOf(queueId).pass(nowMs),
  hints: ({ queueId, nowMs, waits }: { queueId: string; nowMs: number; waits: PastWait[] }) =>
    poolOf(queueId).hints(nowMs, waits),
  /** Brings its own pool, because any node may be asked and only a queue's owner holds one. */
  explain({ rules, rows, ticketId, nowMs }: { rules: PoolRules; rows: string; ticketId: string; nowMs: number }) {
    const pool = new Pool(rules);
    pool.load(JSON.parse(rows) as PoolRow[], null);
    return pool.explain(ticketId, nowMs);
  },
  drop: ({ queueId }: { queueId: string }) => pools.delete(queueId),
};

export type MatcherJobs = typeof jobs;

parentPort?.on("message", ({ id, job, input }: { id: number; job: keyof MatcherJobs; input: never }) => {
  try {
    parentPort?.postMessage({ id, output: jobs[job](input) });
  } catch (error) {
    parentPort?.postMessage({ id, error });
  }
});
