import type { QueueConfig, QueueConfigInput } from "@/server/core/queue-config";
import { notFound } from "@/server/core/refusal";
import type { Sql } from "@/server/platform/database";
import type { Queue as QueueRow } from "@/server/platform/generated/client";
import type { Log } from "@/server/platform/log";
import { readStoredConfig } from "./stored-config";

/** The latest of the matcher's jobs that had to be stopped. */
export type Overrun = {
  job: string;
  /** How many in a row. */
  count: number;
  /** Of the configuration that it ran under. */
  version: number;
  atMs: number;
  retryAtMs: number;
};

export interface Queue extends Omit<QueueRow, "config" | "overrun"> {
  overrun: Overrun | null;
  /** With every default filled in. */
  config: QueueConfig;
  /** As its author wrote it. */
  written: QueueConfigInput;
  /** Why `written` is not valid, if it is not. `config` is then what could be kept of it, paused. */
  fault: string | null;
}

export function queueFrom(row: QueueRow): Queue {
  const isObject = typeof row.config === "object" && row.config !== null && !Array.isArray(row.config);
  const [written, overrun] = [(isObject ? row.config : {}) as QueueConfigInput, row.overrun as Overrun | null];
  return { ...row, ...readStoredConfig(written), written, overrun };
}

/** This node's copy of all queues. Every store batch checks it against the database, so it is never acted on stale. */
export class QueueCatalog {
  private queues = new Map<string, Queue>();
  private readonly watchers = new Set<() => void>();
  /** The sum of all queues' revisions, which only ever rises. */
  revisions = 0;

  constructor(private readonly log: Log) {}

  find(id: string): Queue | undefined {
    return this.queues.get(id);
  }

  get(id: string): Queue {
    const queue = this.queues.get(id);
    if (!queue) throw notFound("queue", id);
    return queue;
  }

  all(): Queue[] {
    return [...this.queues.values()];
  }

  watch(watcher: () => void): void {
    this.watchers.add(watcher);
  }

  async reload(sql: Sql): Promise<void> {
    const { rows } = await sql.query<QueueRow>(`SELECT * FROM queues ORDER BY "createdAt", id`);
    const revisions = rows.reduce((sum, { revision }) => sum + revision, 0);
    // Two reloads can finish out of order.
    if (revisions <= this.revisions) return;
    const fresh = rows.map((row) => {
      const known = this.queues.get(row.id);
      if (known?.revision === row.revision) return known;
      const queue = queueFrom(row);
      if (queue.fault && queue.fault !== known?.fault) {
        this.log.error(
          { queue: queue.id, reason: queue.fault },
          "A queue's stored rules are not valid, so it is paused",
        );
      }
      return queue;
    });
    this.queues = new Map(fresh.map((queue) => [queue.id, queue]));
    this.revisions = revisions;
    for (const watcher of this.watchers) watcher();
  }
}
