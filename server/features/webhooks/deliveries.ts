import type { Json } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { notFound, Refusal } from "@/server/core/refusal";
import { audit, type Change } from "@/server/platform/audit";
import type { Clock } from "@/server/platform/clock";
import type { Database, Transaction } from "@/server/platform/database";
import type { WebhookDelivery } from "@/server/platform/generated/client";
import type { CallRecord } from "@/server/platform/outbox/call-log";
import { TEST_EVENT } from "./delivery-outbox";
import { findWebhook } from "./endpoints";
import { bodyOf, newDeliveryId } from "./payloads";

export interface DeliveryView extends Pick<WebhookDelivery, "id" | "webhookId" | "type" | "status"> {
  calls: CallRecord[];
  nextCallAt: string | null;
  createdAt: string;
}

/** An event for one webhook, whatever that webhook subscribes to. */
export interface DirectEvent {
  webhookId: string;
  type: string;
  data: unknown;
}

type Filter = Partial<Pick<WebhookDelivery, "type" | "status">>;

function deliveryView(row: Omit<WebhookDelivery, "body">): DeliveryView {
  const { id, webhookId, type, status, calls, dueAt, createdAt } = row;
  const times = { nextCallAt: dueAt?.toISOString() ?? null, createdAt: createdAt.toISOString() };
  return { id, webhookId, type, status, calls: calls as CallRecord[], ...times };
}

const afresh = (dueAt: Date) => ({ status: "pending", attempts: 0, dueAt, failedAt: null }) as const;

/** The delivery log, and what an admin can do with it. */
export class Deliveries {
  constructor(private readonly deps: { database: Database; clock: Clock; wake(): void }) {}

  /** Resolves to false if the webhook is gone or disabled. */
  async enqueue(transaction: Transaction, event: DirectEvent): Promise<boolean> {
    const listening = (await transaction.webhook.count({ where: { id: event.webhookId, enabled: true } })) > 0;
    if (listening) await this.insert(transaction, event);
    return listening;
  }

  /** Newest first. */
  async list(webhookId: string, { cursor, limit, ...filter }: Filter & PageRequest): Promise<Page<DeliveryView>> {
    const { prisma } = this.deps.database;
    await findWebhook(prisma, webhookId);
    const rows = await prisma.webhookDelivery.findMany({
      where: { webhookId, ...filter, ...(cursor ? { id: { lt: cursor } } : {}) },
      omit: { body: true },
      orderBy: { id: "desc" },
      take: limit + 1,
    });
    return pageFrom(rows.map(deliveryView), limit, ({ id }) => id);
  }

  async get(webhookId: string, id: string): Promise<DeliveryView & { payload: Json }> {
    const row = await this.deps.database.prisma.webhookDelivery.findUnique({ where: { id, webhookId } });
    if (!row) throw notFound("delivery", id);
    return { ...deliveryView(row), payload: JSON.parse(row.body) as Json };
  }

  sendTest(actor: Actor, webhookId: string): Promise<DeliveryView> {
    return this.queue(actor, webhookId, async (transaction) => {
      const row = await this.insert(transaction, { webhookId, type: TEST_EVENT, data: { webhookId } });
      return { answer: deliveryView(row), action: "webhook.test" };
    });
  }

  /** Sends it now, under the same id, and with all its retries again. */
  resend(actor: Actor, webhookId: string, id: string): Promise<DeliveryView> {
    return this.queue(actor, webhookId, async (transaction, now) => {
      const [row] = await transaction.webhookDelivery.updateManyAndReturn({
        where: { id, webhookId },
        data: afresh(now),
      });
      if (!row) throw notFound("delivery", id);
      return { answer: deliveryView(row), action: "webhook.resend", after: { deliveryId: id } };
    });
  }

  /** For when a receiver is back: sends everything whose last call failed, and resolves to how many that is. */
  resendFailed(actor: Actor, webhookId: string): Promise<number> {
    return this.queue(actor, webhookId, async (transaction, now) => {
      const where = { webhookId, failedAt: { not: null } };
      const { count } = await transaction.webhookDelivery.updateMany({ where, data: afresh(now) });
      return { answer: count, action: "webhook.resend", after: { count } };
    });
  }

  private insert(transaction: Transaction, { webhookId, type, data }: DirectEvent): Promise<WebhookDelivery> {
    const now = this.deps.clock.now();
    const body = bodyOf(type, now, data);
    return transaction.webhookDelivery.create({
      data: { id: newDeliveryId(), webhookId, type, body, playerIds: [], dueAt: now, createdAt: now },
    });
  }

  private async queue<Answer>(
    actor: Actor,
    id: string,
    step: (transaction: Transaction, now: Date) => Promise<{ answer: Answer } & Omit<Change, "target">>,
  ): Promise<Answer> {
    const now = this.deps.clock.now();
    const queued = await this.deps.database.prisma.$transaction(async (transaction) => {
      const { name, enabled, heldUntil } = await findWebhook(transaction, id);
      if (!enabled) throw new Refusal("conflict", `The webhook "${name}" is disabled. Enable it first.`);
      // An admin who sends something now overrules the pause that the receiver asked for.
      if (heldUntil) await transaction.webhook.update({ where: { id }, data: { heldUntil: null } });
      const { answer, ...change } = await step(transaction, now);
      await audit(transaction, actor, now, { ...change, target: { kind: "webhook", id } });
      return answer;
    });
    this.deps.wake();
    return queued;
  }
}
