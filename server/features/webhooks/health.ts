import type { Sql } from "@/server/platform/database";
import type { CallRecord } from "@/server/platform/outbox/call-log";
import type { Problem } from "@/server/platform/problem";
import { TEST_EVENT } from "./delivery-outbox";

/** Counting stops here, so that a long outage does not make the dashboard slow. */
const COUNTED = 1000;
/** Longer than the longest pause between two calls, so that a receiver that is down stays on the dashboard. */
const FAILING_FOR_MS = 13 * 3600_000;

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
export async function webhookProblems(sql: Sql, now: Date): Promise<Problem[]> {
  return (await healthOfAll(sql, now)).flatMap(({ id, name, enabled, health: { failing, lastFailure } }) => {
    if (!enabled || !lastFailure) return [];
    const count = failing === 1 ? "1 delivery" : `${failing === COUNTED ? "1,000 or more" : failing} deliveries`;
    const message = `${count} to the webhook "${name}" failed.`;
    return { kind: "webhook_failing", message, at: lastFailure.at, href: `/admin/webhooks/${id}` };
  });
}
