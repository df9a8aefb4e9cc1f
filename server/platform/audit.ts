import { v7 as uuid } from "uuid";
import type { Actor } from "@/server/core/actor";
import type { Transaction } from "@/server/platform/database";
import type { Prisma } from "@/server/platform/generated/client";

export interface Change {
  /** The thing and the verb: `queue.save`, `cooldown.clear`. */
  action: string;
  target: { kind: string; id: string };
  before?: unknown;
  after?: unknown;
  note?: string | null;
}

export type AuditRow = Prisma.AuditEntryCreateManyInput;

const asJson = (value: unknown): Prisma.InputJsonValue | undefined =>
  value === undefined || value === null ? undefined : (JSON.parse(JSON.stringify(value)) as Prisma.InputJsonValue);

export function auditRow(actor: Actor, at: Date, change: Change): AuditRow {
  return {
    id: uuid(),
    at,
    actorKind: actor.kind,
    actorId: actor.id,
    actorName: actor.name,
    action: change.action,
    targetKind: change.target.kind,
    targetId: change.target.id,
    before: asJson(change.before),
    after: asJson(change.after),
    note: change.note || null,
  };
}

/** Records who changed what, in the transaction of the change. */
export async function audit(transaction: Transaction, actor: Actor, at: Date, change: Change): Promise<void> {
  await transaction.auditEntry.create({ data: auditRow(actor, at, change), select: { id: true } });
}
