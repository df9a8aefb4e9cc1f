import { createHash, randomInt } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import type pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { connect, nameInSchema } from "./connection";
import type { Sql } from "./database";
import { errorLine } from "./errors";
import type { Health } from "./health";
import { MEMBERSHIP_LOCK, NODE_LOCKS, SCHEMA_KEY } from "./lock-keys";
import type { Log } from "./log";
import { withinTime } from "./time-limit";

const HEARTBEAT_MS = 500;
/** PostgreSQL ends a session that has been silent for this long, which frees its locks. */
const LEASE_MS = 3500;

export interface JobHandlers {
  onGain(): void;
  onLose(): void;
}

interface Job {
  key: string;
  handlers: JobHandlers;
  isOwned: boolean;
}

export interface JobLockOptions {
  url: string;
  /** Without Redis a node must be alone, since it could not reach the players of another. */
  hasRedis: boolean;
  log: Log;
  health: Pick<Health, "begin" | "end">;
}

export async function liveNodeIds(sql: Sql): Promise<string[]> {
  const { rows } = await sql.query<{ id: string }>(
    `SELECT objid::text AS id FROM pg_locks
     WHERE locktype = 'advisory' AND classid = $1 AND objsubid = 2 AND granted
       AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
    [NODE_LOCKS],
  );
  return rows.map(({ id }) => id);
}

/** This node's advisory locks, all on one connection whose queries are also its heartbeat. */
export class JobLocks {
  readonly nodeId: string = String(randomInt(1, 2 ** 31));
  private readonly jobs = new Map<string, Job>();
  private readonly heldKeys = new Set<string>();
  private client: pg.Client | null = null;
  private leaseEndsAt = 0;
  private isClosed = false;
  private hasNews = false;
  private wake = (): void => {};
  private running = Promise.resolve();

  constructor(private readonly options: JobLockOptions) {}

  async open(): Promise<void> {
    // A node that has just died may hold its place for one more lease.
    const givesUpAt = performance.now() + LEASE_MS + 2 * HEARTBEAT_MS;
    while (!(await this.join())) {
      if (performance.now() > givesUpAt) throw this.notAlone();
      await delay(HEARTBEAT_MS / 2);
    }
    this.running = this.run();
  }

  /** Checks the lease too, because a node that wakes from a freeze has not yet heard that its locks are gone. */
  owns(name: string): boolean {
    return this.jobs.get(name)?.isOwned === true && performance.now() < this.leaseEndsAt;
  }

  compete(name: string, handlers: JobHandlers): () => void {
    if (this.jobs.has(name)) throw new Error(`This node already competes for the job "${name}".`);
    const key = createHash("sha256").update(nameInSchema(this.options.url, name)).digest().readBigInt64BE().toString();
    const job = { key, handlers, isOwned: false };
    this.jobs.set(name, job);
    this.hurry();
    return () => {
      if (this.jobs.get(name) !== job) return;
      this.jobs.delete(name);
      this.setOwned(job, false);
      this.hurry();
    };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.hurry();
    await this.running;
    await this.leave();
  }

  private hurry(): void {
    this.hasNews = true;
    this.wake();
  }

  private async run(): Promise<void> {
    while (!this.isClosed) {
      this.hasNews = false;
      try {
        if (!this.client && !(await this.join())) throw this.notAlone();
        await this.settleLocks();
      } catch (error) {
        const lastHeardAt = this.leaseEndsAt - LEASE_MS;
        this.options.health.begin("database_away", errorLine(error), performance.now() - lastHeardAt);
        if (this.client) this.hasNews = true;
        void this.leave();
      }
      if (this.hasNews) continue;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, HEARTBEAT_MS);
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }

  private async join(): Promise<boolean> {
    const client = await connect(this.options.url, { idle_session_timeout: LEASE_MS });
    this.client = client;
    const tryLock = this.options.hasRedis ? "pg_try_advisory_lock_shared" : "pg_try_advisory_lock";
    const text = `SELECT 1 WHERE ${tryLock}($1, ${SCHEMA_KEY}) AND pg_try_advisory_lock($2, $3)`;
    const { rowCount } = await this.ask(text, [MEMBERSHIP_LOCK, NODE_LOCKS, this.nodeId]);
    if (rowCount === 0) await this.leave();
    else client.once("error", () => this.hurry());
    return rowCount === 1;
  }

  private async leave(): Promise<void> {
    const client = this.client;
    this.client = null;
    this.heldKeys.clear();
    for (const job of this.jobs.values()) this.setOwned(job, false);
    await client?.end();
  }

  private async settleLocks(): Promise<void> {
    const wanted = new Set([...this.jobs.values()].map(({ key }) => key));
    const unwanted = [...this.heldKeys].filter((key) => !wanted.has(key));
    if (unwanted.length > 0) await this.ask("SELECT pg_advisory_unlock(key) FROM unnest($1::bigint[]) key", [unwanted]);
    for (const key of unwanted) this.heldKeys.delete(key);

    const missing = [...wanted].filter((key) => !this.heldKeys.has(key));
    const won = await this.ask("SELECT key::text FROM unnest($1::bigint[]) key WHERE pg_try_advisory_lock(key)", [
      missing,
    ]);
    for (const { key } of won.rows) this.heldKeys.add(key);
    if (this.isClosed) return;
    this.options.health.end("database_away");
    for (const job of this.jobs.values()) this.setOwned(job, this.heldKeys.has(job.key));
  }

  /** An answer renews the lease from the moment the question left. No answer within a lease is a lost connection. */
  private async ask(text: string, values: unknown[]): Promise<pg.QueryResult<{ key: string }>> {
    const sentAt = performance.now();
    const result = await withinTime(this.client!.query<{ key: string }>(text, values), LEASE_MS, "no answer");
    this.leaseEndsAt = sentAt + LEASE_MS;
    return result;
  }

  private setOwned(job: Job, isOwned: boolean): void {
    if (job.isOwned === isOwned) return;
    job.isOwned = isOwned;
    try {
      if (isOwned) job.handlers.onGain();
      else job.handlers.onLose();
    } catch (error) {
      this.options.log.error({ err: error }, "A job's handler failed");
    }
  }

  private notAlone(): Refusal {
    const other = this.options.hasRedis ? "Another node runs without Redis on" : "Another node is already using";
    return new Refusal("conflict", `${other} this database. To run several nodes, set the same REDIS_URL on each.`);
  }
}
