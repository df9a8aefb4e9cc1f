import type { Cluster } from "./cluster";
import { type Database, isDatabaseAway, writeRefusalOf } from "./database";
import { errorLine } from "./errors";

const TRY_EVERY_MS = 2000;
const DISK_FULL = "database:disk-full";
const KINDS = ["disk_full", "database_read_only"] as const;

/** A megabyte in a new file, which is gone again with its transaction. */
const TRIAL_WRITE = `CREATE TEMPORARY TABLE matchwright_trial ON COMMIT DROP AS
  SELECT repeat('x', 1000) FROM generate_series(1, 1000)`;

/**
 * A database that refuses writes still answers, so only a failed write shows the outage. From then on a trial write
 * finds its end, since a balancer sends this node no more. Returns how to stop.
 */
export function watchRefusedWrites(
  { pool, events }: Pick<Database, "pool" | "events">,
  { health, publish, subscribe }: Pick<Cluster, "health" | "publish" | "subscribe">,
): () => void {
  let timer: NodeJS.Timeout | undefined;
  let refusals = 0;
  let isStopped = false;

  const tryWriting = async (refusalsBefore: number): Promise<void> => {
    // A user who may not create temporary tables fails otherwise. Then it is enough that nothing else was refused.
    const isAway = await pool.query(TRIAL_WRITE).then(() => false, isDatabaseAway);
    timer = undefined;
    if (isAway || refusals > refusalsBefore) return schedule();
    for (const kind of KINDS) health.end(kind);
  };
  const schedule = (): void => {
    if (!isStopped) timer ??= setTimeout(tryWriting, TRY_EVERY_MS, refusals).unref();
  };
  const note = (kind: (typeof KINDS)[number], reason: string): void => {
    refusals++;
    health.begin(kind, reason);
    schedule();
  };
  const onError = (error: Error): void => {
    const kind = writeRefusalOf(error);
    if (!kind) return;
    // All nodes share the disk, and the one that enforces deadlines may not have run into it.
    if (kind === "disk_full" && !health.has(kind)) publish(DISK_FULL, errorLine(error));
    else note(kind, errorLine(error));
  };
  const unsubscribe = subscribe<string>(DISK_FULL, (reason) => note("disk_full", reason));
  events.on("refusal", onError);
  return () => {
    isStopped = true;
    events.off("refusal", onError);
    unsubscribe();
    clearTimeout(timer);
  };
}
