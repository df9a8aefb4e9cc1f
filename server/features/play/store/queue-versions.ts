import { type QueueConfig, queueConfigSchema } from "@/server/core/queue-config";
import type { Sql } from "@/server/platform/database";
import type { Workset } from "./workset";

/** Far more than have matches under way. Any other is read again. */
const VERSIONS_KEPT = 500;

const READ = `SELECT config FROM queue_versions WHERE "queueId" = $1 AND version = $2`;

/** Earlier versions of queues, for the matches that they made. A saved version never changes, so no copy goes stale. */
export class QueueVersions {
  private readonly known = new Map<string, QueueConfig>();

  /** Gives the workset the configuration of each of its matches. */
  async supply(sql: Sql, work: Workset): Promise<void> {
    for (const match of work.matches.all()) {
      const { queueId, queueVersion } = match;
      const { version, config } = work.queues.get(queueId);
      // A version that today's checks refuse must not leave its matches stuck.
      work.pinConfig(
        match,
        version === queueVersion ? config : ((await this.read(sql, queueId, queueVersion)) ?? config),
      );
    }
  }

  private async read(sql: Sql, queueId: string, version: number): Promise<QueueConfig | undefined> {
    const key = `${queueId} ${version}`;
    if (this.known.has(key)) return this.known.get(key);
    const { rows } = await sql.query<{ config: unknown }>(READ, [queueId, version]);
    const config = queueConfigSchema.safeParse(rows[0]?.config).data;
    if (this.known.size >= VERSIONS_KEPT) this.known.clear();
    if (config) this.known.set(key, config);
    return config;
  }
}
