import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { auditChoices, listAuditEntries } from "@/server/features/history/audit-log";
import { pageFields, pageOf } from "../../paging";
import { anyJson, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const entryResource = z
  .object({
    id: z.string(),
    at: time,
    actor: z.object({ kind: z.string(), id: z.string(), name: z.string() }),
    action: z.string(),
    target: z.object({ kind: z.string(), id: z.string() }),
    before: anyJson,
    after: anyJson,
    note: z.string().nullable(),
  })
  .meta({ id: "AuditEntry" });

const exact = z.string().min(1).max(LIMITS.channelNameLength).optional();

const moment = z.iso
  .datetime({ offset: true, error: "must be a time such as 2026-01-31T18:00:00Z" })
  .refine((at) => /^(19|2\d)/.test(at), "must be between the years 1900 and 2999")
  .optional();

export const auditRouter = router({
  list: allow("view", "admin")
    .meta(rest("GET /audit", "List changes by staff, keys and decisions, newest first"))
    .input(z.object({ action: exact, actorId: exact, targetId: exact, from: moment, to: moment, ...pageFields }))
    .output(pageOf(entryResource))
    .query(({ ctx, input }) => listAuditEntries(ctx.services.database, ctx.actor, input)),

  choices: allow("view").query(({ ctx }) => auditChoices(ctx.services.database, ctx.actor)),
});
