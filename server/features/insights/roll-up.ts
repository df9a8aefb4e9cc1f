import type { Json } from "@/client/values";
import type { MetricDefinition } from "@/server/core/insights/metric";
import type { Foundation } from "@/server/features/play/foundation";
import type { Sql } from "@/server/platform/database";
import type { FailingRows } from "@/server/platform/failing-rows";
import { INSIGHTS_LOCK } from "@/server/platform/lock-keys";
import { inTransaction } from "@/server/platform/sql";
import { type EventGroup, RollupWriter } from "./rollup-writer";

/** A step takes about this many events or bytes, which bounds its work and its memory. */
const EVENTS_PER_STEP = 2000;
const BYTES_PER_STEP = 512 * 1024;
const GROUPS_PER_STEP = 500;
const STEPS_PER_RUN = 20;

/** Of the candidate groups, the first ones whose events together fill a step. */
const fillingAStep = (candidates: string, order: string): string => `
  SELECT id FROM (
    SELECT id, sum(count) OVER earlier - count AS events, sum(bytes) OVER earlier - bytes AS bytes FROM (
      SELECT id, count, octet_length(data) AS bytes, "rolledUpAs" FROM event_groups
      WHERE ${candidates} ORDER BY ${order} LIMIT ${GROUPS_PER_STEP}) candidates
    WINDOW earlier AS (ORDER BY ${order})
  ) counted WHERE events < ${EVENTS_PER_STEP} AND bytes < ${BYTES_PER_STEP}`;

const NEXT_NUMBER = `nextval(pg_get_serial_sequence('event_groups', 'id'))`;

const TAKE_NEW = `
  UPDATE event_groups SET "rolledUpAs" = ${NEXT_NUMBER}
  WHERE id = ANY(ARRAY(${fillingAStep(`"rolledUpAs" IS NULL`, "id")})) RETURNING *`;

const READ_EARLIER = `
  SELECT * FROM event_groups WHERE id = ANY(ARRAY(${fillingAStep(`type = $1 AND "rolledUpAs" < $2`, `"rolledUpAs" DESC`)}))
  ORDER BY "rolledUpAs"`;

const RESTART_STALE = `
  WITH restarted AS (
    UPDATE metrics SET stale = false, "backfillBelow" = ${NEXT_NUMBER}, failure = NULL, "failedAt" = NULL
    WHERE stale RETURNING id)
  DELETE FROM rollups WHERE "metricId" = ANY(ARRAY(SELECT id FROM restarted))`;

const HAS_WORK = `
  SELECT EXISTS (SELECT FROM event_groups WHERE "rolledUpAs" IS NULL)
      OR EXISTS (SELECT FROM metrics WHERE stale OR "backfillBelow" IS NOT NULL) AS "hasWork"`;

type Deps = Pick<Foundation, "database" | "clock" | "log">;
type GroupRow = Omit<EventGroup, "events"> & { id: string; data: string; rolledUpAs: string };

interface MetricRow {
  id: string;
  definition: MetricDefinition;
  backfillBelow: string | null;
  failure: string | null;
}

function parsed(rows: GroupRow[], failing: FailingRows): EventGroup[] {
  return rows.flatMap((row) => {
    try {
      return { ...row, events: [...(JSON.parse(row.data) as Json[])] };
    } catch (error) {
      failing.fail([`event group ${row.id}`], error);
      return [];
    }
  });
}

/**
 * Adds new events to every metric's rollups, each exactly once. A metric that is new or has changed also works its way
 * back through the raw events, newest first. Any node may call this at any time.
 */
export async function rollUp({ database: { pool }, clock, log }: Deps, failing: FailingRows): Promise<void> {
  for (let step = 0; step < STEPS_PER_RUN; step++) {
    if (!(await pool.query<{ hasWork: boolean }>(HAS_WORK)).rows[0]?.hasWork) return;
    if (!(await inTransaction(pool, (sql) => rollStep(sql, clock.now(), failing, log)))) return;
  }
}

/** Resolves to whether there may be more to do right away. */
async function rollStep(sql: Sql, now: Date, failing: FailingRows, log: Deps["log"]): Promise<boolean> {
  await sql.query("SELECT pg_advisory_xact_lock($1::bigint)", [INSIGHTS_LOCK]);
  await sql.query(RESTART_STALE);
  const metrics = (await sql.query<MetricRow>("SELECT * FROM metrics ORDER BY id")).rows;
  const fresh = (await sql.query<GroupRow>(TAKE_NEW)).rows;
  const groups = parsed(fresh, failing);
  const writer = new RollupWriter(now);
  const add = ({ id, definition }: MetricRow, some: EventGroup[]): Promise<void> =>
    writer.add(id, definition, some).catch((error: unknown) => void failing.fail([`metric ${id}`], error));
  for (const metric of metrics) await add(metric, groups);

  // The one that has come least far goes next, so that all of them soon have their recent past.
  const [behind] = metrics
    .filter(({ backfillBelow }) => backfillBelow)
    .sort((a, b) => Number(b.backfillBelow) - Number(a.backfillBelow));
  if (behind) {
    const { rows } = await sql.query<GroupRow>(READ_EARLIER, [behind.definition?.event, behind.backfillBelow]);
    await add(behind, parsed(rows, failing));
    await sql.query(`UPDATE metrics SET "backfillBelow" = $2 WHERE id = $1`, [behind.id, rows[0]?.rolledUpAs ?? null]);
  }
  await writer.write(sql);
  for (const [id, reason] of writer.failures) {
    await sql.query(`UPDATE metrics SET failure = $2, "failedAt" = $3 WHERE id = $1`, [id, reason, now]);
    const isFirst = metrics.some((metric) => metric.id === id && metric.failure === null);
    if (isFirst) log.warn({ metric: id, reason }, "A metric leaves out events that it cannot evaluate");
  }
  const bytes = fresh.reduce((sum, { data }) => sum + Buffer.byteLength(data), 0);
  const taken = groups.reduce((sum, { events }) => sum + events.length, 0);
  return (
    behind !== undefined || taken >= EVENTS_PER_STEP || bytes >= BYTES_PER_STEP || groups.length === GROUPS_PER_STEP
  );
}
