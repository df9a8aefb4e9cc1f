import type { Database, Sql } from "@/server/platform/database";
import type { CallRecord } from "@/server/platform/outbox/call-log";
import type { Problem } from "@/server/platform/problem";
import { TEST_EVENT } from "./delivery-outbox";
import { GONE_ACTION } from "./endpoints";

/** Counting stops here, so that a long outage does not make the dashboard slow. */
const COUNTED = 1000;
/** Longer than the longest pause between two calls, so that a receiver that is down stays on the dashboard. */
const FAILING_FOR_MS = 14 * 3600_000;

export interface Health {
  /** Deliveries that are yet to succeed and will be tried. Counted up to 1,000. */
  pending: number;
  /** Deliveries whose last call failed, lately. Counted up to 1,000. */
  failing: number;
  lastFailure: { at: string; detail: string } | null;
}

const FAILING = `FROM webhook_deliveries WHERE "webhookId" = webhooks.id AND "failedAt" > $1 AND type <> $2`;

const HEALTH = `
  SELECT id, name, enabled,
    (SELECT count(*)::int FROM (
      SELECT FROM webhook_deliveries WHERE "webhookId" = webhooks.id AND "dueAt" IS NOT NULL LIMIT $3) due) AS pending,
    (SELECT count(*)::int FROM (SELECT ${FAILING} LIMIT $3) failed) AS failing,
    (SELECT calls -> -1 ${FAILING} ORDER BY "failedAt" DESC LIMIT 1) AS call
  FROM webhooks ORDER BY id`;

type Named = { id: string; name: string; enabled: boolean };

export async function healthOfAll(sql: Sql, now: Date): Promise<(Named & { health: Health })[]> {
  const { rows } = await sql.query<Named & { pending: number; failing: number; call: CallRecord | null }>(HEALTH, [
    new Date(now.getTime() - FAILING_FOR_MS),
    TEST_EVENT,
    COUNTED,
  ]);
  return rows.map(({ pending, failing, call, ...named }) => ({
    ...named,
    health: { pending, failing, lastFailure: call && { at: call.at, detail: call.detail ?? "" } },
  }));
}

/** Every member of staff sees these, so they hold neither the address nor the receiver's words. */
export async function webhookProblems(database: Database, now: Date): Promise<Problem[]> {
  const all = await healthOfAll(database.pool, now);
  const gone = await Promise.all(all.filter(({ enabled }) => !enabled).map((one) => goneProblem(database, one)));
  const failures = all.flatMap(({ id, name, enabled, health: { failing, lastFailure } }) => {
    if (!enabled || !lastFailure) return [];
    const count = failing === 1 ? "1 delivery" : `${failing === COUNTED ? "1,000 or more" : failing} deliveries`;
    const message = `${count} to the webhook "${name}" failed.`;
    return { kind: "webhook_failing", message, at: lastFailure.at, href: `/admin/webhooks/${id}` };
  });
  return [...gone.flat(), ...failures];
}

/** It stays until an admin changes the webhook. */
async function goneProblem({ prisma }: Database, { id, name }: Named): Promise<Problem[]> {
  const last = await prisma.auditEntry.findFirst({
    where: { targetKind: "webhook", targetId: id, action: { in: [GONE_ACTION, "webhook.update"] } },
    orderBy: { id: "desc" },
  });
  if (last?.action !== GONE_ACTION) return [];
  const message = `The webhook "${name}" was disabled, because its receiver answered 410 Gone.`;
  return [{ kind: "webhook_gone", message, at: last.at.toISOString(), href: `/admin/webhooks/${id}` }];
}
