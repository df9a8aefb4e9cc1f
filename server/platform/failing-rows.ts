import { Refusal } from "@/server/core/refusal";
import type { Cluster } from "./cluster";
import { isDatabaseAway } from "./database";
import type { Log } from "./log";

const FIRST_REST_MS = 1000;
const LONGEST_REST_MS = 60_000;
/** A row that has not been tried again this long after its rest is gone. */
const FORGET_AFTER_MS = 600_000;

/** The database is away, or this node is overloaded: no row is at fault. */
export function isOutage(error: unknown): boolean {
  return isDatabaseAway(error) || (error instanceof Refusal && error.code === "unavailable");
}

/**
 * Lets a bad row of a background job fail alone. It is logged once, shown on the dashboard, and left out for a rest that
 * doubles with each failure, so that it neither takes the place of other rows nor fills the log.
 */
export class FailingRows {
  private readonly failures = new Map<string, { count: number; restsUntil: number }>();

  /** `job` completes "A background job cannot …": "apply the import". */
  constructor(
    private readonly job: string,
    private readonly deps: { cluster: Pick<Cluster, "health">; log: Log },
  ) {}

  /** Whether the row's last try failed. */
  has(id: string): boolean {
    return this.failures.has(id);
  }

  /** The rows that the job should leave out for now. */
  resting(): string[] {
    const now = performance.now();
    for (const [id, { restsUntil }] of this.failures) if (now > restsUntil + FORGET_AFTER_MS) this.failures.delete(id);
    return [...this.failures].flatMap(([id, { restsUntil }]) => (restsUntil > now ? id : []));
  }

  /** Resolves to whether the work on these rows succeeded. Rejects only for an outage. */
  async attempt(ids: string | readonly string[], work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
    } catch (error) {
      if (isOutage(error)) throw error;
      this.fail([ids].flat(), error);
      return false;
    }
    if (this.failures.size > 0) for (const id of [ids].flat()) this.failures.delete(id);
    return true;
  }

  fail(ids: readonly string[], error: unknown): void {
    const { cluster, log } = this.deps;
    if (!ids.some((id) => this.has(id))) log.error({ err: error, ids }, `A background job cannot ${this.job}`);
    for (const id of ids) {
      const count = (this.failures.get(id)?.count ?? 0) + 1;
      // Rows that failed together come back apart, so that the sound ones get through.
      const restMs = Math.min(FIRST_REST_MS * 2 ** (count - 1), LONGEST_REST_MS) * (0.5 + Math.random() / 2);
      this.failures.set(id, { count, restsUntil: performance.now() + restMs });
    }
    const which = ids.length > 1 ? `${ids[0]} and ${ids.length - 1} more` : ids[0];
    cluster.health.report({
      kind: `cannot_${this.job.replace(/\W+/g, "_")}`,
      message: `A background job cannot ${this.job} ${which}. Other work goes on, and the log says why.`,
    });
  }
}
