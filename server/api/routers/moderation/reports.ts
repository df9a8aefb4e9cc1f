import { z } from "zod";
import { idSchema, noteSchema } from "@/client/values";
import { fileReport, listReports, resolveReport } from "@/server/features/moderation/reports";
import { requireUnbanned } from "@/server/features/play/punishments/require-unbanned";
import { pageFields, pageOf } from "../../paging";
import { namedPlayer, time } from "../../resources";
import { allow, rest, router } from "../../trpc";

const reason = z.enum(["cheating", "abuse", "griefing", "other"]);
const status = z.enum(["open", "upheld", "dismissed"]);

const newReport = z.object({
  playerId: idSchema,
  matchId: idSchema.optional(),
  reason,
  details: noteSchema.optional(),
});

const reportResource = z
  .object({
    id: z.string(),
    player: namedPlayer,
    reporter: namedPlayer.extend({ erased: z.boolean() }),
    matchId: z.string().nullable(),
    reason,
    details: z.string().nullable(),
    status,
    note: z.string().nullable(),
    resolvedBy: z.string().nullable(),
    resolvedAt: time.nullable(),
    createdAt: time,
  })
  .meta({ id: "Report" });

const filed = z.object({ id: z.string() });

export const reportsRouter = router({
  create: allow("player")
    .meta(rest("POST /me/reports", "Report another player to the moderators"))
    .input(newReport)
    .output(filed)
    .mutation(async ({ ctx, input }) => {
      await requireUnbanned(ctx.services, ctx.actor);
      return { id: await fileReport(ctx.services, ctx.actor.id, input) };
    }),

  createFor: allow("game")
    .meta(rest("POST /reports", "Report a player on behalf of another"))
    .input(newReport.extend({ reporterId: idSchema }))
    .output(filed)
    .mutation(async ({ ctx, input }) => ({ id: await fileReport(ctx.services, input.reporterId, input) })),

  list: allow("view", "moderate")
    .meta(rest("GET /reports", "List players' reports, newest first"))
    .input(z.object({ status, reason, playerId: idSchema, reporterId: idSchema }).partial().extend(pageFields))
    .output(pageOf(reportResource))
    .query(({ ctx, input }) => listReports(ctx.services, input)),

  resolve: allow("moderate")
    .meta(rest("POST /reports/{id}/resolve", "Uphold or dismiss a report"))
    .input(z.object({ id: idSchema, status: status.exclude(["open"]), note: noteSchema.optional() }))
    .output(reportResource)
    .mutation(({ ctx, input }) => resolveReport(ctx.services, ctx.actor, input)),
});
