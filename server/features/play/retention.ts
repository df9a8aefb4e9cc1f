import { LIMITS } from "@/client/limits";
import { deleteInSteps } from "@/server/platform/sql";
import type { Foundation } from "./foundation";
import { findParty, leaveParty } from "./parties/party-steps";
import { idsOf } from "./store/workset";

const DAY_MS = 24 * 3_600_000;
const PARTIES_PER_RUN = 500;

const OLD_TICKET = `"queueId" = ANY(ARRAY(SELECT id FROM queues)) AND since < $1 AND "endedAt" < $1`;
const OLD_UNPLAYED_MATCH = `session IS NULL AND "endedAt" < $1`;

const ABANDONED_PARTIES = `
  SELECT code FROM parties WHERE "createdAt" < $1 AND NOT EXISTS (
    SELECT FROM jsonb_array_elements(members) member JOIN players ON players.id = member ->> 'id' WHERE "nodeIds" <> '{}')
  LIMIT $2`;

type Deps = Pick<Foundation, "database" | "clock" | "store">;

/** Removes finished tickets, matches that were never played, and parties that nobody is online in. */
export async function dropOldPlay({ database: { pool }, clock, store }: Deps): Promise<void> {
  const daysAgo = (days: number): Date => new Date(clock.now().getTime() - days * DAY_MS);
  await deleteInSteps(pool, "tickets", OLD_TICKET, [daysAgo(LIMITS.ticketRetentionDays)]);
  await deleteInSteps(pool, "matches", OLD_UNPLAYED_MATCH, [daysAgo(LIMITS.ticketRetentionDays)]);

  const { rows } = await pool.query<{ code: string }>(ABANDONED_PARTIES, [
    daysAgo(LIMITS.idlePartyDays),
    PARTIES_PER_RUN,
  ]);
  const dissolve = ({ code }: { code: string }): Promise<void> =>
    store.run({ partyCodes: [code] }, (work) => {
      const party = findParty(work, code);
      const members = idsOf(party?.members ?? []).map((id) => work.player(id));
      if (members.some(({ nodeIds, ticketId, matchId }) => nodeIds.length > 0 || ticketId || matchId)) return;
      for (const member of members) leaveParty(work, member);
    });
  await Promise.all(rows.map(dissolve));
}
