import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { Transaction } from "@/server/platform/database";

export type BotCount = { queue: string; count: number };

export const COUNTS_CHANGED = "bots.changed";
const SETTING = "bots";

/** Until an operator sets others. An odd one out keeps a ticket waiting, for the dashboard to show. */
const DEMO_COUNTS = new Map([
  ["ranked-1v1", 17],
  ["casual-1v1", 11],
  ["5v5", 24],
]);

/** How many bots each queue should have. It is stored, so it holds on every node and after a restart. */
export class BotCounts {
  constructor(
    private readonly deps: Pick<Foundation, "database" | "catalog" | "cluster" | "clock"> & { demo: boolean },
  ) {}

  /** Every queue that is not archived. */
  async list(): Promise<BotCount[]> {
    return this.inForce(await read(this.deps.database.prisma));
  }

  async set(actor: Actor, { queue, count }: BotCount): Promise<BotCount> {
    const { database, catalog, cluster, clock } = this.deps;
    await catalog.reload(database.pool);
    if (catalog.get(queue).status === "archived" && count > 0) {
      throw new Refusal("conflict", `The queue "${queue}" is archived, so it takes no bots.`);
    }
    await database.prisma.$transaction(async (transaction) => {
      // Creates or locks the row, so that two changes cannot together pass the limit.
      await transaction.$executeRaw`
        INSERT INTO settings (key, value) VALUES (${SETTING}, '[]') ON CONFLICT (key) DO UPDATE SET key = excluded.key`;
      const stored = await read(transaction);
      const before = this.inForce(stored).find((one) => one.queue === queue)?.count ?? 0;
      const value = [...stored.filter((one) => one.queue !== queue && catalog.find(one.queue)), { queue, count }];
      const total = this.inForce(value).reduce((sum, one) => sum + one.count, 0);
      if (count > before && total > LIMITS.bots) {
        throw new Refusal("invalid", `count: all queues together can have at most ${LIMITS.bots} bots, not ${total}.`);
      }
      await transaction.setting.update({ where: { key: SETTING }, data: { value } });
      if (count === before) return;
      const change = { action: "bots.set", target: { kind: "queue", id: queue }, before: { count: before } };
      await audit(transaction, actor, clock.now(), { ...change, after: { count } });
    });
    cluster.publish(COUNTS_CHANGED, null);
    return { queue, count };
  }

  private inForce(stored: readonly BotCount[]): BotCount[] {
    const counts = new Map(this.deps.demo ? DEMO_COUNTS : []);
    for (const { queue, count } of stored) counts.set(queue, count);
    const queues = this.deps.catalog.all().filter(({ status }) => status !== "archived");
    return queues.map(({ id }) => ({ queue: id, count: counts.get(id) ?? 0 }));
  }
}

async function read({ setting }: Pick<Transaction, "setting">): Promise<BotCount[]> {
  return ((await setting.findUnique({ where: { key: SETTING } }))?.value ?? []) as BotCount[];
}
