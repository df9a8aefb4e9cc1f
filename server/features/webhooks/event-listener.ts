import type { Batch, Listener } from "@/server/features/play/store/store";
import type { Sql } from "@/server/platform/database";
import { typesMatching } from "./event-types";
import { bodyOf, newDeliveryId, subjectOf, withoutPlayers } from "./payloads";
import type { Listeners, WantedEvents } from "./wanted-events";

const PUBLISHED = new Set(typesMatching(["*"]));

// A body is sent once however many webhooks get it.
const INSERT = `
  INSERT INTO webhook_deliveries (id, "webhookId", type, body, "playerIds", "dueAt", "createdAt")
  SELECT delivery.id, delivery."webhookId", type, body, "playerIds", $1, $1
  FROM json_to_recordset($2) AS event(type text, body text, "playerIds" text[], ids text[], "webhookIds" text[]),
    unnest(ids, "webhookIds") AS delivery(id, "webhookId")`;

/** Resolves to whether there was anything to deliver. */
async function storeDeliveries({ work, events }: Batch, listeners: Listeners, sql: Sql): Promise<boolean> {
  const rows = events.flatMap((event) => {
    const webhookIds = listeners.get(event.type);
    const subject = webhookIds && subjectOf(work, event);
    if (!subject) return [];
    const body = bodyOf(event.type, work.now, subject.data);
    return { type: event.type, body, playerIds: subject.playerIds, webhookIds, ids: webhookIds.map(newDeliveryId) };
  });
  if (rows.length > 0) await sql.query(INSERT, [work.now, JSON.stringify(rows)]);
  return rows.length > 0;
}

/** A match or ticket that is yet to be delivered concerns other players too, so it is sent without the erased ones. */
async function erase(playerIds: string[], sql: Sql): Promise<void> {
  await sql.query(
    `DELETE FROM webhook_deliveries WHERE "playerIds" && $1 AND (status <> 'pending' OR "playerIds" <@ $1)`,
    [playerIds],
  );
  const { rows } = await sql.query<{ id: string; body: string; playerIds: string[] }>(
    `SELECT id, body, "playerIds" FROM webhook_deliveries WHERE "playerIds" && $1 FOR UPDATE`,
    [playerIds],
  );
  if (rows.length === 0) return;
  const cleaned = rows.map((row) => ({
    id: row.id,
    body: withoutPlayers(row.body, playerIds),
    playerIds: row.playerIds.filter((id) => !playerIds.includes(id)),
  }));
  // A receiver's reply may quote what it was sent, so the calls go too.
  await sql.query(
    `UPDATE webhook_deliveries delivery SET body = cleaned.body, "playerIds" = cleaned."playerIds", calls = '[]'
     FROM json_to_recordset($1) AS cleaned(id text, body text, "playerIds" text[]) WHERE delivery.id = cleaned.id`,
    [JSON.stringify(cleaned)],
  );
}

/** Turns a batch's events into deliveries, in the batch's own transaction. */
export function eventListener(wanted: WantedEvents, wake: () => void): Listener {
  const delivering = new WeakSet<Batch>();
  return {
    async beforeCommit(batch, sql) {
      if (batch.events.some(({ type }) => PUBLISHED.has(type))) {
        const listeners = await wanted.current(sql);
        if (listeners.size > 0 && (await storeDeliveries(batch, listeners, sql))) delivering.add(batch);
      }
      const erasedIds = batch.events.flatMap((event) => (event.type === "player.erased" ? event.playerId : []));
      if (erasedIds.length > 0) await erase(erasedIds, sql);
    },
    afterCommit(batch) {
      if (delivering.has(batch)) wake();
    },
  };
}
