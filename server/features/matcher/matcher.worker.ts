import { parentPort, workerData } from "node:worker_threads";
import type { PastWait } from "@/server/core/wait-estimate";
import { type ArrivalRow, isReadable, type PoolRow } from "./pool-rows";
import { QueuePool, type PoolRules } from "./queue-pool";

const pools = new Map<string, QueuePool>();
const skipThrough = workerData as BigInt64Array;

/** What was read of a queue's tickets at one moment, as JSON text. */
interface Reading {
  rules: PoolRules;
  rows: string;
  arrivals: string;
  nowMs: number;
  /** Tickets to leave out for now. */
  exceptIds?: string[];
}

/** Returns the ids of the tickets that could not be read. */
function fill(pool: QueuePool, { rules, rows, arrivals, nowMs, exceptIds }: Reading, ids: string[] | null): string[] {
  const except = new Set(exceptIds);
  const [readable, unreadableIds]: [PoolRow[], string[]] = [[], []];
  for (const row of JSON.parse(rows) as PoolRow[]) {
    if (except.has(row.id)) continue;
    if (isReadable(row)) readable.push(row);
    else unreadableIds.push(row.id);
  }
  pool.configure(rules);
  pool.noteArrivals((JSON.parse(arrivals) as ArrivalRow[]).filter(isReadable));
  pool.load(readable, ids, nowMs);
  return unreadableIds;
}

/** Each answers `undefined` if it needs the queue's pool and this thread does not hold it. */
const jobs = {
  /** Only a whole pool can start a new one, so a restarted thread never matches on a part. */
  load(queueId: string, input: Reading & { ids: string[] | null }) {
    if (!input.ids && !pools.has(queueId)) pools.set(queueId, new QueuePool(input.rules));
    const pool = pools.get(queueId);
    return pool && { unreadableIds: fill(pool, input, input.ids), size: pool.size };
  },
  pass: (queueId: string, { nowMs }: { nowMs: number }) => pools.get(queueId)?.pass(nowMs),
  hints: (queueId: string, { nowMs, waits }: { nowMs: number; waits: PastWait[] }) =>
    pools.get(queueId)?.hints(nowMs, waits),
  /** Brings its own pool, because any node may be asked and only a queue's owner holds one. */
  explain(_: string, input: Reading & { ticketId: string }) {
    const pool = new QueuePool(input.rules);
    fill(pool, input, null);
    return pool.explain(input.ticketId, input.nowMs);
  },
  drop: (queueId: string, _: null) => pools.delete(queueId),
  dropOthers(queueId: string, _: null) {
    for (const id of pools.keys()) if (id !== queueId) pools.delete(id);
    return true;
  },
};

export type JobName = keyof typeof jobs;
export type JobInput<Job extends JobName> = Parameters<(typeof jobs)[Job]>[1];
export type JobOutput<Job extends JobName> = Exclude<ReturnType<(typeof jobs)[Job]>, undefined>;

export interface MatcherRequest {
  id: number;
  queueId: string;
  job: JobName;
  input: unknown;
}

/** After `started`, each request gets one answer, in order. */
export type MatcherAnswer =
  { kind: "started" } | { kind: "done"; output: unknown } | { kind: "failed"; error: unknown } | { kind: "notRun" };

function answer({ id, queueId, job, input }: MatcherRequest): MatcherAnswer {
  if (id <= Atomics.load(skipThrough, 0)) return { kind: "notRun" };
  try {
    const output = jobs[job](queueId, input as never);
    return output === undefined ? { kind: "notRun" } : { kind: "done", output };
  } catch (error) {
    return { kind: "failed", error };
  }
}

parentPort?.postMessage({ kind: "started" } satisfies MatcherAnswer);
parentPort?.on("message", (request: MatcherRequest) => parentPort?.postMessage(answer(request)));
