import { timetokenAt } from "@/server/core/channels/timetoken";
import type { Foundation } from "@/server/features/play/foundation";
import { OWN_CHANNELS } from "@/server/features/play/store/moves";
import { RETENTION_HOURS } from "./messages";
import { OPEN_OWN_CHANNELS, OWN_MEMBERSHIPS_OF_PLAYER } from "./own-channels";

const CHUNK_SIZE = 5000;
/** A node that is cut off for longer than this checks all its subscriptions anew when it is back. */
const EVENTS_KEPT_MS = 15 * 60_000;
const TRIMS_KEPT_MS = RETENTION_HOURS * 3_600_000;

const EXPIRE_MESSAGES = `
  WITH gone AS (
    DELETE FROM messages WHERE timetoken = ANY(ARRAY(SELECT timetoken FROM messages WHERE "expiresAt" <= $1 LIMIT ${CHUNK_SIZE}))
    RETURNING channel, wildcard, timetoken)
  INSERT INTO history_trims SELECT channel, wildcard, max(timetoken), $1 FROM gone GROUP BY channel, wildcard
  ON CONFLICT (channel) DO UPDATE SET through = greatest(history_trims.through, excluded.through), "trimmedAt" = $1`;

const FORGET_TRIMS = `
  WITH gone AS (DELETE FROM history_trims WHERE "trimmedAt" <= $1 RETURNING through)
  UPDATE channel_clock SET "forgottenThrough" = greatest("forgottenThrough", (SELECT max(through) FROM gone))
  WHERE EXISTS (SELECT FROM gone)`;

const DROP_ENDED_MEMBERSHIPS = `
  DELETE FROM memberships held WHERE derived AND NOT EXISTS (
    SELECT FROM players p, LATERAL ${OWN_MEMBERSHIPS_OF_PLAYER} own WHERE p.id = held."playerId" AND own.channel = held.channel)`;

const DROP_UNUSED_CHANNELS = `
  DELETE FROM channels c WHERE implicit AND CASE WHEN id ^@ ANY($1)
    THEN id NOT IN (SELECT channel FROM ${OPEN_OWN_CHANNELS} open)
    ELSE NOT EXISTS (SELECT FROM messages WHERE channel = c.id) AND NOT EXISTS (SELECT FROM memberships WHERE channel = c.id)
  END`;

/** Deletes what has expired, and what ended parties and matches have left behind. */
export async function enforceRetention({ database, clock }: Pick<Foundation, "database" | "clock">): Promise<void> {
  const { pool } = database;
  const now = clock.now();
  const ago = (ms: number): Date => new Date(now.getTime() - ms);
  while ((await pool.query(EXPIRE_MESSAGES, [now])).rowCount);
  await pool.query(FORGET_TRIMS, [ago(TRIMS_KEPT_MS)]);
  await pool.query("DELETE FROM channel_events WHERE timetoken < $1", [timetokenAt(ago(EVENTS_KEPT_MS))]);
  await pool.query(DROP_ENDED_MEMBERSHIPS);
  await pool.query(DROP_UNUSED_CHANNELS, [Object.values(OWN_CHANNELS)]);
  await pool.query(`DELETE FROM grants WHERE "expiresAt" <= $1`, [now]);
}
