import { v7 as uuid } from "uuid";
import { LIMITS } from "@/client/limits";
import { type Actor, SYSTEM } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import { audit, type Change } from "@/server/platform/audit";
import type { Clock } from "@/server/platform/clock";
import type { Database, Transaction } from "@/server/platform/database";
import type { Webhook } from "@/server/platform/generated/client";
import { newSecrets, overlapEndsAt, rotated, type SigningSecrets } from "@/server/platform/outbox/signing";

export type WebhookFields = Pick<Webhook, "name" | "url" | "events" | "enabled">;

export interface WebhookView extends WebhookFields {
  id: string;
  /** Until then, deliveries also carry the signature of the secret before the present one. */
  previousSecretValidUntil: string | null;
  createdAt: string;
}

export type WebhookWithSecret = WebhookView & { secret: string };

/** The audit log outlives the webhook, so it gets the address without a password or query. */
function audited({ name, url, events, enabled }: WebhookFields): object {
  const { origin, pathname } = new URL(url);
  return { name, url: origin + pathname, events, enabled };
}

export async function findWebhook(transaction: Transaction, id: string): Promise<Webhook> {
  const webhook = await transaction.webhook.findUnique({ where: { id } });
  if (!webhook) throw notFound("webhook", id);
  return webhook;
}

/** The audit log's action for a webhook that was disabled because its receiver answered 410. */
export const GONE_ACTION = "webhook.gone";

type Edit = { webhook: Webhook } & Omit<Change, "target">;

/** The addresses that events are sent to. A secret is shown only by the call that makes it. */
export class Endpoints {
  constructor(private readonly deps: { database: Database; clock: Clock; onChange(): Promise<void> }) {}

  async list(): Promise<WebhookView[]> {
    const webhooks = await this.deps.database.prisma.webhook.findMany({ orderBy: { id: "asc" } });
    return webhooks.map((webhook) => this.view(webhook));
  }

  async get(id: string): Promise<WebhookView> {
    return this.view(await findWebhook(this.deps.database.prisma, id));
  }

  async create(actor: Actor, fields: WebhookFields): Promise<WebhookWithSecret> {
    const created = await this.change(actor, async (transaction, createdAt) => {
      if ((await transaction.webhook.count()) >= LIMITS.webhooks) {
        throw new Refusal("too_large", `A server holds at most ${LIMITS.webhooks} webhooks. Delete one first.`);
      }
      const data = { ...fields, id: uuid(), secrets: newSecrets(), createdAt };
      return { webhook: await transaction.webhook.create({ data }), action: "webhook.create", after: audited(fields) };
    });
    return this.viewWithSecret(created);
  }

  async update(actor: Actor, id: string, patch: Partial<WebhookFields>): Promise<WebhookView> {
    const updated = await this.change(actor, async (transaction) => {
      const before = audited(await findWebhook(transaction, id));
      const webhook = await transaction.webhook.update({ where: { id }, data: { ...patch, heldUntil: null } });
      return { webhook, action: "webhook.update", before, after: audited(webhook) };
    });
    return this.view(updated);
  }

  /** After the receiver at `url` has answered 410. A webhook that has been given another address since stays enabled. */
  async disableGone(id: string, url: string): Promise<void> {
    const { database, clock, onChange } = this.deps;
    await database.prisma.$transaction(async (transaction) => {
      const where = { id, url, enabled: true };
      if ((await transaction.webhook.updateMany({ where, data: { enabled: false } })).count === 0) return;
      const change = { before: { enabled: true }, after: { enabled: false }, note: "The receiver answered 410 Gone." };
      await audit(transaction, SYSTEM, clock.now(), {
        action: GONE_ACTION,
        target: { kind: "webhook", id },
        ...change,
      });
    });
    await onChange();
  }

  async rotateSecret(actor: Actor, id: string): Promise<WebhookWithSecret> {
    const updated = await this.change(actor, async (transaction, now) => {
      const secrets = rotated((await findWebhook(transaction, id)).secrets as SigningSecrets, now);
      const webhook = await transaction.webhook.update({ where: { id }, data: { secrets } });
      return { webhook, action: "webhook.rotateSecret" };
    });
    return this.viewWithSecret(updated);
  }

  async delete(actor: Actor, id: string): Promise<WebhookView> {
    const deleted = await this.change(actor, async (transaction) => {
      const webhook = await findWebhook(transaction, id);
      await transaction.webhook.delete({ where: { id } });
      return { webhook, action: "webhook.delete", before: audited(webhook) };
    });
    // No node adds to them any more. If this is cut short, retention takes the rest.
    await this.deps.database.prisma.webhookDelivery.deleteMany({ where: { webhookId: id } });
    return this.view(deleted);
  }

  private async change(actor: Actor, edit: (transaction: Transaction, now: Date) => Promise<Edit>): Promise<Webhook> {
    const { database, clock, onChange } = this.deps;
    const now = clock.now();
    const changed = await database.prisma.$transaction(async (transaction) => {
      await transaction.$executeRaw`LOCK TABLE webhooks IN SHARE ROW EXCLUSIVE MODE`;
      const { webhook, ...change } = await edit(transaction, now);
      await audit(transaction, actor, now, { ...change, target: { kind: "webhook", id: webhook.id } });
      return webhook;
    });
    await onChange();
    return changed;
  }

  private view({ id, name, url, events, enabled, secrets, createdAt }: Webhook): WebhookView {
    const previousSecretValidUntil = overlapEndsAt(secrets as SigningSecrets, this.deps.clock.now());
    return { id, name, url, events, enabled, previousSecretValidUntil, createdAt: createdAt.toISOString() };
  }

  private viewWithSecret(webhook: Webhook): WebhookWithSecret {
    return { ...this.view(webhook), secret: (webhook.secrets as SigningSecrets).current };
  }
}
