import type { Json } from "@/client/values";
import { type Actor, can } from "@/server/core/actor";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import type { Database } from "@/server/platform/database";

/** What only an admin may list stays an admin's in the log too. These are the first parts of actions. */
const ADMIN_SUBJECTS = ["staff", "invitation", "key", "grant", "webhook", "allocatorSecret", "settings"];

const MOST_CHOICES = 200;

export interface AuditEntryView {
  id: string;
  at: string;
  actor: { kind: string; id: string; name: string };
  action: string;
  target: { kind: string; id: string };
  before: Json;
  after: Json;
  note: string | null;
}

export interface AuditFilters {
  action?: string;
  actorId?: string;
  targetId?: string;
  from?: string;
  to?: string;
}

function hiddenPrefixes(reader: Actor): string[] {
  return can(reader, "admin") ? [] : ADMIN_SUBJECTS.map((subject) => `${subject}.`);
}

/** Newest first. */
export async function listAuditEntries(
  { prisma }: Database,
  reader: Actor,
  { action, actorId, targetId, from, to, cursor, limit }: AuditFilters & PageRequest,
): Promise<Page<AuditEntryView>> {
  const rows = await prisma.auditEntry.findMany({
    where: {
      action,
      actorId,
      targetId,
      at: { gte: from, lt: to },
      id: { lt: cursor || undefined },
      NOT: hiddenPrefixes(reader).map((startsWith) => ({ action: { startsWith } })),
    },
    orderBy: { id: "desc" },
    take: limit + 1,
  });
  const entries = rows.map((row) => ({
    id: row.id,
    at: row.at.toISOString(),
    actor: { kind: row.actorKind, id: row.actorId, name: row.actorName },
    action: row.action,
    target: { kind: row.targetKind, id: row.targetId },
    before: row.before as Json,
    after: row.after as Json,
    note: row.note,
  }));
  return pageFrom(entries, limit, ({ id }) => id);
}

/** Hops along the column's index from each value to the one below it, so a long log costs no more than a short one. */
function newestOfEach(column: "action" | "actorId"): string {
  const fields = `action, "actorId", "actorKind", "actorName"`;
  const first = `ORDER BY "${column}" DESC, id DESC LIMIT 1`;
  return `
    WITH RECURSIVE hop AS (
      (SELECT ${fields} FROM audit_entries ${first})
      UNION ALL
      SELECT below.* FROM hop, LATERAL (SELECT ${fields} FROM audit_entries WHERE "${column}" < hop."${column}" ${first}) below
    )
    SELECT action, "actorId" AS id, "actorKind" AS kind, "actorName" AS name FROM hop LIMIT ${MOST_CHOICES}`;
}

/** The actions and actors that the log can be filtered by. */
export async function auditChoices(
  { pool }: Database,
  reader: Actor,
): Promise<{ actions: string[]; actors: AuditEntryView["actor"][] }> {
  const byAction = await pool.query<{ action: string }>(newestOfEach("action"));
  const byActor = await pool.query<AuditEntryView["actor"]>(newestOfEach("actorId"));
  const hidden = hiddenPrefixes(reader);
  return {
    actions: byAction.rows
      .map(({ action }) => action)
      .filter((action) => !hidden.some((prefix) => action.startsWith(prefix)))
      .sort(),
    actors: byActor.rows.map(({ kind, id, name }) => ({ kind, id, name })).sort((a, b) => a.name.localeCompare(b.name)),
  };
}
