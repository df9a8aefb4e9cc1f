import type { Actor } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { Transaction } from "@/server/platform/database";
import { INSIGHTS_LOCK } from "@/server/platform/lock-keys";

export type EditDeps = Pick<Foundation, "database" | "clock">;

export interface Edit {
  actor: Actor;
  kind: "metric" | "decision" | "dashboard" | "mapping";
  id: string;
}

/** What is there before and after an edit; null for nothing. */
type Outcome = { before: unknown; after: unknown };

/**
 * Makes one audited change to a metric, decision, dashboard or mapping. They take turns with each other and with the
 * rolling up, so that what one checks about another still holds when it commits.
 */
export function edit(
  { database, clock }: EditDeps,
  { actor, kind, id }: Edit,
  body: (transaction: Transaction) => Promise<Outcome>,
): Promise<void> {
  return database.prisma.$transaction(async (transaction) => {
    await transaction.$executeRaw`SELECT pg_advisory_xact_lock(${INSIGHTS_LOCK}::bigint)`;
    const { before, after } = await body(transaction);
    if (!before && !after) throw notFound(kind, id);
    const action = `${kind}.${!before ? "create" : after ? "save" : "delete"}`;
    await audit(transaction, actor, clock.now(), { action, target: { kind, id }, before, after });
  });
}

export function refuseIfFull(kind: Edit["kind"], count: number, most: number): void {
  if (count >= most) throw new Refusal("too_large", `A server holds at most ${most} ${kind}s. Delete one first.`);
}
