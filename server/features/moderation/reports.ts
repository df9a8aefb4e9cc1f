import { v7 as uuid } from "uuid";
import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { invalid, notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { ERASED_NAME } from "@/server/features/play/players/erase-steps";
import { audit } from "@/server/platform/audit";
import type { Transaction } from "@/server/platform/database";
import type { Report } from "@/server/platform/generated/client";
import { Conditions } from "@/server/platform/sql-conditions";

type Deps = Pick<Foundation, "database" | "clock" | "settings">;

const HOUR_MS = 3_600_000;
const KEPT_AFTER_RESOLVING_MS = LIMITS.resolvedReportDays * 24 * HOUR_MS;

export interface NewReport {
  playerId: string;
  matchId?: string;
  reason: Report["reason"];
  details?: string;
}

export interface ReportView extends Pick<Report, "id" | "matchId" | "reason" | "details" | "status" | "note"> {
  player: { id: string; name: string };
  reporter: { id: string; name: string; erased: boolean };
  resolvedBy: string | null;
  resolvedAt: string | null;
  createdAt: string;
}

export interface ReportFilters {
  id?: string;
  status?: Report["status"];
  reason?: Report["reason"];
  playerId?: string;
  reporterId?: string;
}

/** Resolves to the report's id. A repeat resolves to that of the first, and does not count against the limit. */
export async function fileReport(deps: Deps, reporterId: string, report: NewReport): Promise<string> {
  const { playerId, matchId = null, reason, details } = report;
  if (playerId === reporterId) throw invalid([{ path: ["playerId"], message: "must be another player" }]);
  const now = deps.clock.now();
  return deps.database.prisma.$transaction(async (transaction) => {
    await holdPlayers(transaction, reporterId, playerId);
    if (matchId) await requireSeats(transaction, matchId, [reporterId, playerId]);
    // Outside a match, the same player can offend again once a report has been dealt with.
    const same = { reporterId, playerId, matchId, reason, status: matchId ? undefined : ("open" as const) };
    const first = await transaction.report.findFirst({ where: same });
    if (first) return first.id;
    if (deps.settings.rateLimits) await refuseIfTooMany(transaction, reporterId, now);
    const data = { id: uuid(), reporterId, playerId, matchId, reason, details: details || null, createdAt: now };
    return (await transaction.report.create({ data })).id;
  });
}

/** Takes one reporter's reports one at a time, and keeps both players from being erased meanwhile. */
async function holdPlayers(transaction: Transaction, reporterId: string, playerId: string): Promise<void> {
  await transaction.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`report ${reporterId}`}, 0))`;
  const found = await transaction.$queryRaw<{ id: string }[]>`
    SELECT id FROM players WHERE id IN (${reporterId}, ${playerId}) ORDER BY id FOR KEY SHARE`;
  const missing = [playerId, reporterId].find((id) => !found.some((row) => row.id === id));
  if (missing) throw notFound("player", missing);
}

async function requireSeats(transaction: Transaction, matchId: string, playerIds: string[]): Promise<void> {
  // An unconfirmed match keeps its players secret, and the answer here must not give them away.
  const where = { matchId, playerId: { in: playerIds }, match: { confirmedAt: { not: null } } };
  if ((await transaction.seat.count({ where })) === playerIds.length) return;
  throw invalid([{ path: ["matchId"], message: "must be a match that both of you played in" }]);
}

async function refuseIfTooMany(transaction: Transaction, reporterId: string, now: Date): Promise<void> {
  const most = LIMITS.reportsPerPlayerPerHour;
  const oldest = await transaction.report.findFirst({
    where: { reporterId, createdAt: { gt: new Date(now.getTime() - HOUR_MS) } },
    orderBy: { createdAt: "desc" },
    skip: most - 1,
  });
  if (!oldest) return;
  const retryAfterSeconds = Math.ceil((oldest.createdAt.getTime() + HOUR_MS - now.getTime()) / 1000);
  const message = `You can send ${most} reports an hour. Try again in ${Math.ceil(retryAfterSeconds / 60)} min.`;
  throw new Refusal("rate_limited", message, { retryAfterSeconds });
}

/** Newest first. */
export async function listReports(
  { database }: Pick<Deps, "database">,
  { cursor, limit, ...filters }: ReportFilters & PageRequest,
): Promise<Page<ReportView>> {
  const where = new Conditions().add(cursor || undefined, (id) => `id < ${id}`);
  for (const column of ["id", "status", "reason", "playerId", "reporterId"] as const) {
    where.add(filters[column], (value) => `"${column}" = ${value}`);
  }
  const { rows } = await database.pool.query<Report & { playerName: string | null; reporterName: string | null }>(
    `SELECT *, (SELECT name FROM players WHERE id = "playerId") AS "playerName",
       (SELECT name FROM players WHERE id = "reporterId") AS "reporterName"
     FROM reports WHERE ${where} ORDER BY id DESC LIMIT ${where.parameter(limit + 1)}`,
    where.values,
  );
  const views = rows.map(({ playerId, playerName, reporterId, reporterName, resolvedAt, createdAt, ...rest }) => ({
    ...rest,
    player: { id: playerId, name: playerName ?? ERASED_NAME },
    reporter: { id: reporterId, name: reporterName ?? ERASED_NAME, erased: reporterName === null },
    resolvedAt: resolvedAt?.toISOString() ?? null,
    createdAt: createdAt.toISOString(),
  }));
  return pageFrom(views, limit, ({ id }) => id);
}

/** The same verdict again changes nothing; another one is a conflict, so that two moderators notice each other. */
export async function resolveReport(
  deps: Deps,
  actor: Actor,
  { id, status, note }: { id: string; status: "upheld" | "dismissed"; note?: string },
): Promise<ReportView> {
  const now = deps.clock.now();
  await deps.database.prisma.$transaction(async (transaction) => {
    const data = { status, note: note || null, resolvedBy: actor.name, resolvedAt: now };
    const [report] = await transaction.report.updateManyAndReturn({ where: { id, status: "open" }, data });
    if (!report) return;
    const target = { kind: "player", id: report.playerId };
    const after = { reportId: id, reason: report.reason, status };
    await audit(transaction, actor, now, { action: "report.resolve", target, after, note });
  });
  const [report] = (await listReports(deps, { id, limit: 1 })).items;
  if (!report) throw notFound("report", id);
  if (report.status !== status) {
    throw new Refusal("conflict", `${report.resolvedBy} has already ${report.status} this report.`);
  }
  return report;
}

export async function dropOldReports({ database, clock }: Pick<Deps, "database" | "clock">): Promise<void> {
  const before = new Date(clock.now().getTime() - KEPT_AFTER_RESOLVING_MS);
  await database.prisma.report.deleteMany({ where: { resolvedAt: { lt: before } } });
}
