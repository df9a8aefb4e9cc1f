import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import type { Foundation } from "@/server/features/play/foundation";
import type { PunishmentRow } from "@/server/features/play/store/rows";
import { addTimes, Conditions, timeCursor, type TimeRange } from "@/server/platform/sql-conditions";

export interface PunishmentFilters extends TimeRange {
  kind?: PunishmentRow["kind"];
  /** Only those in force, or only the others. */
  active?: boolean;
  playerId?: string;
}

type Kept = "id" | "kind" | "reason" | "level" | "forgiven" | "matchId" | "issuedBy" | "clearedBy";

export interface PunishmentView extends Pick<PunishmentRow, Kept> {
  player: { id: string; name: string };
  queue: string | null;
  active: boolean;
  createdAt: string;
  until: string | null;
  endedAt: string | null;
}

/** Newest first. */
export async function listPunishments(
  { database, clock }: Pick<Foundation, "database" | "clock">,
  request: PunishmentFilters & PageRequest,
): Promise<Page<PunishmentView>> {
  const { kind, active, playerId, limit } = request;
  const now = clock.now();
  const where = new Conditions()
    .add(kind, (value) => `kind = ${value}`)
    .add(playerId, (id) => `"playerId" = ${id}`)
    .add(
      active === undefined ? undefined : now,
      (at) => `${active ? "" : "NOT"} ("endedAt" IS NULL AND (until IS NULL OR until > ${at}))`,
    );
  addTimes(where, { at: `"createdAt"`, id: "id" }, request);
  const { rows } = await database.pool.query<PunishmentRow & { name: string }>(
    `SELECT *, (SELECT name FROM players WHERE id = "playerId")
     FROM punishments WHERE ${where} ORDER BY "createdAt" DESC, id DESC LIMIT ${limit + 1}`,
    where.values,
  );
  const views = rows.map(({ playerId, name, queueId, createdAt, until, endedAt, ...rest }) => ({
    ...rest,
    player: { id: playerId, name },
    queue: queueId,
    active: endedAt === null && (until === null || until > now),
    createdAt: createdAt.toISOString(),
    until: until?.toISOString() ?? null,
    endedAt: endedAt?.toISOString() ?? null,
  }));
  return pageFrom(views, limit, timeCursor);
}
