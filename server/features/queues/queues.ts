import { LIMITS } from "@/client/limits";
import { type Actor, can, SYSTEM } from "@/server/core/actor";
import { configWithoutNulls, parseQueueConfig, type QueueConfigInput } from "@/server/core/queue-config";
import { notFound, Refusal } from "@/server/core/refusal";
import { audit } from "@/server/platform/audit";
import type { Clock } from "@/server/platform/clock";
import type { Cluster } from "@/server/platform/cluster";
import type { Database, Transaction } from "@/server/platform/database";
import type { Prisma, Queue as QueueRow } from "@/server/platform/generated/client";
import { type Overrun, type Queue, type QueueCatalog, queueFrom } from "./catalog";
import { STARTER_QUEUES } from "./starter-queues";

const CHANGED = "queues.changed";

export interface QueueEdit {
  config: unknown;
  /** The version that the edit was made from; 0 for a queue that must not exist yet. */
  ifVersion?: number;
  note?: string;
}

/** Changes to queues. Each saved configuration is a new version, which waiting tickets get at the next pass. */
export class Queues {
  constructor(private readonly deps: { database: Database; catalog: QueueCatalog; cluster: Cluster; clock: Clock }) {
    deps.cluster.subscribe(CHANGED, () => this.refresh());
    deps.cluster.onResync(() => this.refresh());
  }

  /** Brings the catalog up to date with the database. */
  async refresh(): Promise<QueueCatalog> {
    await this.deps.catalog.reload(this.deps.database.pool);
    return this.deps.catalog;
  }

  /** Queues are archived and never deleted, so only a new database is without any. */
  async createStarters(): Promise<void> {
    await this.change(async (transaction) => {
      if ((await transaction.queue.count()) > 0) return;
      const startMs = this.deps.clock.now().getTime();
      for (const [index, [id, config]] of Object.entries(STARTER_QUEUES).entries()) {
        // Queues are listed in the order of their creation.
        await saveVersion(transaction, { actor: SYSTEM, id, now: new Date(startMs + index - 10) }, { config });
      }
    });
  }

  async save(actor: Actor, id: string, edit: QueueEdit): Promise<Queue> {
    const now = this.deps.clock.now();
    return queueFrom(await this.change((transaction) => saveVersion(transaction, { actor, id, now }, edit)));
  }

  async setStatus(actor: Actor, id: string, status: Queue["status"], note?: string): Promise<Queue> {
    const row = await this.change(async (transaction) => {
      const current = await transaction.queue.findUnique({ where: { id } });
      if (!current) throw notFound("queue", id);
      if (current.status === status) return current;
      const change = { before: { status: current.status }, after: { status }, note };
      await audit(transaction, actor, this.deps.clock.now(), {
        action: "queue.status",
        target: { kind: "queue", id },
        ...change,
      });
      return transaction.queue.update({ where: { id }, data: { status, revision: { increment: 1 } } });
    });
    return queueFrom(row);
  }

  /** Holds the queue's passes back until then. */
  async backOff(id: string, backoffUntil: Date): Promise<void> {
    await this.change((transaction) =>
      transaction.queue.update({ where: { id }, data: { backoffUntil, revision: { increment: 1 } } }),
    );
  }

  /** Records that one of the matcher's jobs had to be stopped, or with null that the queue has recovered. */
  async setOverrun(id: string, overrun: Overrun | null): Promise<void> {
    const json = overrun && JSON.stringify(overrun);
    await this.change(
      (transaction) =>
        transaction.$executeRaw`UPDATE queues SET overrun = ${json}::jsonb, revision = revision + 1 WHERE id = ${id}`,
    );
  }

  private async change<T>(body: (transaction: Transaction) => Promise<T>): Promise<T> {
    const result = await this.deps.database.prisma.$transaction(async (transaction) => {
      // Edits are rare, so they simply take turns. Readers do not wait for this lock.
      await transaction.$executeRaw`LOCK TABLE queues IN SHARE ROW EXCLUSIVE MODE`;
      return body(transaction);
    });
    await this.refresh();
    this.deps.cluster.publish(CHANGED, null);
    return result;
  }
}

async function saveVersion(
  transaction: Transaction,
  { actor, id, now }: { actor: Actor; id: string; now: Date },
  { config: written, ifVersion, note }: QueueEdit,
): Promise<QueueRow> {
  const { session } = parseQueueConfig(written);
  const current = await transaction.queue.findUnique({ where: { id } });
  refuseIfStale(id, current?.version ?? 0, ifVersion);
  if (session.url && session.url !== (current?.config as QueueConfigInput)?.session?.url && !can(actor, "admin")) {
    throw new Refusal("forbidden", "session.url: only an admin can set an allocator's address.");
  }
  if (!current && (await transaction.queue.count()) >= LIMITS.queues) {
    throw new Refusal("too_large", `A server holds at most ${LIMITS.queues} queues. Reuse an archived one.`);
  }

  const config = configWithoutNulls(written) as Prisma.InputJsonObject;
  const version = (current?.version ?? 0) + 1;
  const row = await transaction.queue.upsert({
    where: { id },
    create: { id, version, config, createdAt: now },
    update: { version, config, revision: { increment: 1 } },
  });
  await transaction.queueVersion.create({
    data: { queueId: id, version, config, authorKind: actor.kind, authorName: actor.name, note, createdAt: now },
  });
  await audit(transaction, actor, now, {
    action: current ? "queue.save" : "queue.create",
    target: { kind: "queue", id },
    before: current && { version: current.version, config: current.config },
    after: { version, config },
    note,
  });
  return row;
}

function refuseIfStale(id: string, version: number, ifVersion: number | undefined): void {
  if (ifVersion === undefined || ifVersion === version) return;
  const found = version === 0 ? "does not exist" : `is at version ${version}`;
  const expected = ifVersion === 0 ? "A queue with this id exists already" : `ifVersion is ${ifVersion}`;
  throw new Refusal("conflict", `${expected}: the queue "${id}" ${found}. Load it and edit again.`);
}
