import type { Foundation } from "@/server/features/play/foundation";
import { type CallRecord, callRecord, failureOf, withCall } from "@/server/platform/outbox/call-log";
import { Dispatcher, type Outbox } from "@/server/platform/outbox/dispatcher";
import { signatureHeaders, type SigningSecrets } from "@/server/platform/outbox/signing";
import { deleteInSteps } from "@/server/platform/sql";
import type { Endpoints } from "./endpoints";
import { afterFailure, isGone } from "./retries";

const TIMEOUT_MS = 10_000;
export const TEST_EVENT = "webhook.test";
const KEPT_MS = 7 * 24 * 3600_000;
const KEPT_PER_WEBHOOK = 100_000;

interface Due {
  id: string;
  webhookId: string;
  type: string;
  body: string;
  attempts: number;
  calls: CallRecord[];
  url: string;
  secrets: SigningSecrets;
}

const DUE = `
  SELECT delivery.*, url, secrets FROM webhooks, LATERAL (
    SELECT id, "webhookId", type, body, attempts, calls FROM webhook_deliveries
    WHERE "webhookId" = webhooks.id AND "dueAt" <= $1 AND id <> ALL($2::text[])
    ORDER BY "dueAt", id LIMIT $3) delivery
  WHERE enabled AND ("heldUntil" IS NULL OR "heldUntil" <= $1)`;

const HOLD = `UPDATE webhooks SET "heldUntil" = greatest("heldUntil", $3) WHERE id = $1 AND url = $2`;

// The conditions keep a node that was frozen from undoing what the next owner has recorded.
const RECORD = `
  UPDATE webhook_deliveries SET status = $3, "dueAt" = $4, "failedAt" = $5, calls = $6, attempts = attempts + 1
  WHERE id = $1 AND attempts = $2 AND status = 'pending'`;

const OLDEST_KEPT = `
  SELECT id, (
    SELECT id FROM webhook_deliveries WHERE "webhookId" = webhooks.id ORDER BY id DESC OFFSET $1 LIMIT 1) AS "cutId"
  FROM webhooks`;

/** Sends deliveries. One stays due until its reply is recorded, so it is sent at least once. */
export class DeliveryOutbox implements Outbox<Due> {
  readonly name = "webhooks";
  readonly laneWidth = 8;
  readonly dispatcher: Dispatcher<Due>;

  constructor(
    private readonly deps: Pick<Foundation, "database" | "clock" | "cluster" | "log"> & { endpoints: Endpoints },
  ) {
    this.dispatcher = new Dispatcher(this, deps);
  }

  laneOf({ webhookId }: Due): string {
    return webhookId;
  }

  async due(exceptIds: string[]): Promise<Due[]> {
    const { database, clock } = this.deps;
    return (await database.pool.query<Due>(DUE, [clock.now(), exceptIds, this.laneWidth])).rows;
  }

  async work(delivery: Due): Promise<void> {
    const { database, clock, endpoints } = this.deps;
    const { sender } = this.dispatcher;
    const { id, webhookId, url, body, attempts } = delivery;
    const at = clock.now();
    const headers = signatureHeaders(delivery, delivery.secrets, at);
    const reply = await sender.send({ method: "POST", url, headers, body, timeoutMs: TIMEOUT_MS });
    const call = callRecord(reply, at, failureOf(reply));
    // A shutdown is not the receiver's failure.
    if (!call.ok && sender.closed) return;

    const failure = { attempts, now: clock.now(), random: Math.random() };
    const pauses = call.ok ? null : afterFailure(reply, failure);
    const dueAt = delivery.type === TEST_EVENT ? null : (pauses?.dueAt ?? null);
    const status = call.ok ? "delivered" : dueAt ? "pending" : "failed";
    const values = [id, attempts, status, dueAt, call.ok ? null : at, JSON.stringify(withCall(delivery.calls, call))];
    await this.dispatcher.storeDespiteOutage(async () => {
      if (isGone(reply)) await endpoints.disableGone(webhookId, url);
      if (pauses?.heldUntil) await database.pool.query(HOLD, [webhookId, url, pauses.heldUntil]);
      await database.pool.query(RECORD, values);
    });
  }

  async dropOld(): Promise<void> {
    const { database, clock } = this.deps;
    const remove = (where: string, ...values: unknown[]): Promise<void> =>
      deleteInSteps(database.pool, "webhook_deliveries", where, values);
    // One that was resent lately is not taken from under its retries.
    const cutoff = new Date(clock.now().getTime() - KEPT_MS);
    await remove(`"createdAt" < $1 AND ("dueAt" IS NULL OR "dueAt" < $1)`, cutoff);
    const { rows } = await database.pool.query<{ id: string; cutId: string | null }>(OLDEST_KEPT, [KEPT_PER_WEBHOOK]);
    for (const { id, cutId } of rows) {
      if (cutId) await remove(`"webhookId" = $1 AND id <= $2 AND status = 'delivered'`, id, cutId);
    }
  }
}
