import { LIMITS } from "@/client/limits";
import type { Foundation } from "@/server/features/foundation";
import { idsOf } from "@/server/features/lifecycle/workset";
import { leaveParty } from "@/server/features/parties/party-steps";

const DAY_MS = 24 * 3_600_000;
/** Small enough that no statement holds its locks for long. */
const ROWS_PER_DELETE = 5000;
/** A run stops here, so that a shutdown never waits long for it. The next run carries on. */
const DELETES_PER_RUN = 100;
const PARTIES_PER_RUN = 500;

const OLD_TICKETS = `
  DELETE FROM tickets WHERE id = ANY(ARRAY(
    SELECT id FROM tickets WHERE "queueId" = ANY(ARRAY(SELECT id FROM queues)) AND since < $1 AND "endedAt" < $1 LIMIT $2))`;

const OLD_UNPLAYED_MATCHES = `
  DELETE FROM matches WHERE id = ANY(ARRAY(
    SELECT id FROM matches WHERE "endedAt" IS NOT NULL AND session IS NULL AND "endedAt" < $1 LIMIT $2))`;

const ABANDONED_PARTIES = `
  SELECT code FROM parties WHERE "createdAt" < $1 AND NOT EXISTS (
    SELECT FROM jsonb_array_elements(members) member JOIN players ON players.id = member ->> 'id' WHERE "nodeIds" <> '{}')
  LIMIT $2`;

type Deps = Pick<Foundation, "database" | "clock" | "lifecycle">;

/** Removes finished tickets, matches that were never played, and parties that nobody is online in. */
export async function applyRetention({ database: { pool }, clock, lifecycle }: Deps): Promise<void> {
  const daysAgo = (days: number): Date => new Date(clock.now().getTime() - days * DAY_MS);
  for (const statement of [OLD_TICKETS, OLD_UNPLAYED_MATCHES]) {
    for (let round = 0; round < DELETES_PER_RUN; round++) {
      const { rowCount } = await pool.query(statement, [daysAgo(LIMITS.ticketRetentionDays), ROWS_PER_DELETE]);
      if (rowCount !== ROWS_PER_DELETE) break;
    }
  }

  const { rows } = await pool.query<{ code: string }>(ABANDONED_PARTIES, [
    daysAgo(LIMITS.idlePartyDays),
    PARTIES_PER_RUN,
  ]);
  const dissolve = ({ code }: { code: string }): Promise<void> =>
    lifecycle.run({ partyCodes: [code] }, (work) => {
      const party = [...work.parties.all()].find((candidate) => candidate.code === code);
      const members = idsOf(party?.members ?? []).map((id) => work.player(id));
      if (members.some(({ nodeIds, ticketId, matchId }) => nodeIds.length > 0 || ticketId || matchId)) return;
      for (const member of members) leaveParty(work, member);
    });
  await Promise.all(rows.map(dissolve));
}
