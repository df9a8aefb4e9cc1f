import { v7 as uuid } from "uuid";
import type { Action, Allocation } from "@/server/core/sessions/provider";
import { awaitsSession } from "@/server/features/play/matches/session-steps";
import type { MatchRow } from "@/server/features/play/store/rows";
import type { Batch } from "@/server/features/play/store/store";
import type { Sql } from "@/server/platform/database";
import type { GameSession } from "@/server/platform/generated/client";
import type { CallRecord } from "@/server/platform/outbox/call-log";
import { deleteInSteps } from "@/server/platform/sql";

/** How long creating a session may take, retries included. */
const ALLOCATION_MS = 10_000;
const KEPT_MS = 7 * 24 * 3600_000;

export type ProblemKind = "allocation_failed" | "session_not_started" | "session_not_destroyed" | "session_unaccounted";

export interface SessionRow extends Omit<GameSession, "allocation" | "calls" | "problemKind"> {
  allocation: Allocation | null;
  calls: (CallRecord & { action: Action })[];
  problemKind: ProblemKind | null;
}

export type SessionPatch = Partial<SessionRow>;

interface SessionWork {
  confirmed: MatchRow[];
  endedIds: string[];
}

/** The matches of a batch that need a session created or destroyed; null if there are none. */
export function sessionWorkIn({ events }: Batch): SessionWork | null {
  let found: SessionWork | null = null;
  for (const event of events) {
    if (!("match" in event) || !event.match.confirmedAt || event.match.session?.provider === "local") continue;
    const { type, match } = event;
    const ends = type === "match.finished" || type === "match.disputed" || type === "match.cancelled";
    if (!ends && !(type === "match.confirmed" && awaitsSession(match))) continue;
    found ??= { confirmed: [], endedIds: [] };
    if (ends) found.endedIds.push(match.id);
    else found.confirmed.push(match);
  }
  return found;
}

const STORE_WORK = `
  WITH ended AS (
    UPDATE game_sessions SET "matchEnded" = true, "dueAt" = $1, revision = revision + 1
    WHERE id = ANY($3::text[]) AND NOT "matchEnded")
  INSERT INTO game_sessions (id, "matchId", "queueId", provider, url, "giveUpAt", "dueAt", "createdAt")
  SELECT id, id, "queueId", provider, url, $2, $1, $1
  FROM json_to_recordset($4) AS confirmed(id text, "queueId" text, provider text, url text)`;

export async function storeSessionWork(batch: Batch, sql: Sql): Promise<void> {
  const found = sessionWorkIn(batch);
  if (!found) return;
  const { work } = batch;
  const rows = found.confirmed.map((match) => ({
    id: match.id,
    queueId: match.queueId,
    ...work.config(match).session,
  }));
  await sql.query(STORE_WORK, [work.now, work.after(ALLOCATION_MS / 1000), found.endedIds, JSON.stringify(rows)]);
}

/** Slow calls to start or destroy hold up neither another allocator nor the creation of sessions. */
export const laneOf = ({ step, matchEnded, url }: SessionRow): string => `${matchEnded ? "destroy" : step} ${url}`;

const DUE = `
  SELECT * FROM game_sessions WHERE id = ANY(ARRAY(
    SELECT id FROM (
      SELECT id, row_number() OVER (
        PARTITION BY url, CASE WHEN NOT "matchEnded" THEN step END ORDER BY "dueAt") AS place
      FROM game_sessions WHERE "dueAt" <= $1 AND id <> ALL($2::text[])) ranked
    WHERE place <= $3))
  ORDER BY "dueAt"`;

const CHANGEABLE = `step, "matchEnded", allocation, attempts, unanswered, "dueAt", calls, "problemKind", problem, "problemAt"`;

const REPLACE = `
  UPDATE game_sessions
  SET revision = revision + 1, (${CHANGEABLE}) = (SELECT ${CHANGEABLE} FROM json_populate_record(null::game_sessions, $3))
  WHERE id = $1 AND revision = $2 RETURNING *`;

const UNDESTROYED = `
  SELECT * FROM game_sessions
  WHERE "dueAt" IS NOT NULL AND "matchEnded" AND url = $1 AND allocation IS NOT NULL
    AND NOT EXISTS (SELECT FROM unnest($2::text[]) player WHERE strpos(allocation ->> 'id', player) = 0)
  ORDER BY "createdAt" DESC LIMIT 1`;

const IN_USE = `SELECT FROM game_sessions WHERE NOT "matchEnded" AND allocation ->> 'id' = $2 AND url = $1 LIMIT 1`;

export class SessionRows {
  constructor(private readonly sql: Sql) {}

  async due(now: Date, exceptIds: string[], perLane: number): Promise<SessionRow[]> {
    return (await this.sql.query<SessionRow>(DUE, [now, exceptIds, perLane])).rows;
  }

  async ofMatch(matchId: string): Promise<SessionRow[]> {
    const query = `SELECT * FROM game_sessions WHERE "matchId" = $1 ORDER BY id <> "matchId", id`;
    return (await this.sql.query<SessionRow>(query, [matchId])).rows;
  }

  async find(id: string): Promise<SessionRow | undefined> {
    return (await this.sql.query<SessionRow>("SELECT * FROM game_sessions WHERE id = $1", [id])).rows[0];
  }

  /** The latest session that is yet to be destroyed, and whose id holds all these players' ids. */
  async undestroyed(url: string, playerIds: string[]): Promise<SessionRow | undefined> {
    return (await this.sql.query<SessionRow>(UNDESTROYED, [url, playerIds])).rows[0];
  }

  /** Whether a match that has not ended has the session with this id. */
  async isInUse(url: string, sessionId: string): Promise<boolean> {
    return (await this.sql.query(IN_USE, [url, sessionId])).rows.length > 0;
  }

  /** Resolves to the new row, or to null if somebody changed it first. */
  async replace(row: SessionRow, patch: SessionPatch): Promise<SessionRow | null> {
    const values = [row.id, row.revision, JSON.stringify({ ...row, ...patch })];
    return (await this.sql.query<SessionRow>(REPLACE, values)).rows[0] ?? null;
  }

  /** Decides again from the latest row for as long as somebody else changes it first. */
  async change(known: SessionRow, decide: (row: SessionRow) => SessionPatch): Promise<SessionRow> {
    for (let row = known; ;) {
      const changed = await this.replace(row, decide(row));
      if (changed) return changed;
      const latest = await this.find(row.id);
      if (!latest) return row;
      row = latest;
    }
  }

  /** Records a second session of one match, which only needs destroying. */
  async addSurplus({ matchId, queueId, provider, url }: SessionRow, allocation: Allocation, now: Date): Promise<void> {
    await this.sql.query(
      `INSERT INTO game_sessions
         (id, "matchId", "queueId", provider, url, allocation, step, "matchEnded", "giveUpAt", "dueAt", "createdAt")
       VALUES ($1, $2, $3, $4, $5, $6, 'destroy', true, $7, $7, $7)`,
      [uuid(), matchId, queueId, provider, url, JSON.stringify(allocation), now],
    );
  }

  /**
   * After Matchwright itself was down, unfinished allocations get their full time again: the allocator was not at fault.
   * Those whose call this node is still waiting for are not called again.
   */
  async resume(now: Date, awaitedIds: string[]): Promise<void> {
    await this.sql.query(
      `UPDATE game_sessions SET "giveUpAt" = $2, revision = revision + 1,
         "dueAt" = CASE WHEN id = ANY($3::text[]) THEN $2::timestamptz ELSE $1::timestamptz END,
         "problemKind" = NULL, problem = NULL, "problemAt" = NULL
       WHERE "dueAt" IS NOT NULL AND step = 'create' AND NOT "matchEnded"`,
      [now, new Date(now.getTime() + ALLOCATION_MS), awaitedIds],
    );
  }

  dropOld(now: Date): Promise<void> {
    return deleteInSteps(this.sql, "game_sessions", `step = 'closed' AND "createdAt" < $1`, [
      new Date(now.getTime() - KEPT_MS),
    ]);
  }
}
