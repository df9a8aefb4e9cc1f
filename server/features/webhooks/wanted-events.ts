import { setTimeout as pause } from "node:timers/promises";
import type { Cluster } from "@/server/platform/cluster";
import type { Sql } from "@/server/platform/database";
import { typesMatching } from "./event-types";

/** With several nodes, how long one goes by its copy. */
const TRUSTED_MS = 500;

/** The ids of the webhooks that listen to each type of event. */
export type Listeners = ReadonlyMap<string, readonly string[]>;

/**
 * This node's copy of who listens to what, which saves each batch a query.
 *
 * News between nodes can be lost, and a saved webhook must miss nothing. So a copy is trusted only briefly, and a
 * change is not acknowledged until every older copy has run out. A lone node knows of each change, and needs neither.
 */
export class WantedEvents {
  private copy: { listeners: Listeners; readAt: number } | null = null;
  private changes = 0;
  private readonly alone: boolean;

  constructor(cluster: Pick<Cluster, "redis" | "onResync">) {
    this.alone = cluster.redis === null;
    cluster.onResync(() => this.forget());
  }

  async current(sql: Sql): Promise<Listeners> {
    const readAt = performance.now();
    if (this.copy && (this.alone || readAt - this.copy.readAt < TRUSTED_MS)) return this.copy.listeners;
    const { changes } = this;
    const { rows } = await sql.query<{ id: string; events: string[] }>("SELECT id, events FROM webhooks WHERE enabled");
    const listeners = new Map<string, string[]>();
    for (const { id, events } of rows) {
      for (const type of typesMatching(events)) listeners.set(type, [...(listeners.get(type) ?? []), id]);
    }
    if (changes === this.changes) this.copy = { listeners, readAt };
    return listeners;
  }

  /** Call after a change has been committed. Resolves once every node goes by it. */
  async changed(): Promise<void> {
    this.forget();
    if (!this.alone) await pause(TRUSTED_MS + 10);
  }

  private forget(): void {
    this.changes++;
    this.copy = null;
  }
}
