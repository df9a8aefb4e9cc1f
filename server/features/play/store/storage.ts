import type { QueueCatalog } from "@/server/features/queues/catalog";
import type { Clock } from "@/server/platform/clock";
import type { Sql } from "@/server/platform/database";
import type { QueueVersions } from "./queue-versions";
import { Workset } from "./workset";

/** What a command works on. Everyone who shares a ticket, match or party with these is locked and loaded too. */
export interface Needs {
  players?: readonly string[];
  tickets?: readonly string[];
  matches?: readonly string[];
  partyCodes?: readonly string[];
}

type JsonRows = Record<string, unknown>[] | null;

/** A batch reads every row by its key, so one cached plan serves all. Scans are off, lest a plan made for an empty table stay. */
export const BY_KEY_ONLY = "SET LOCAL enable_seqscan = off; SET LOCAL plan_cache_mode = force_generic_plan";

// Locking in id order keeps two nodes' batches from deadlocking. A result changes the ratings on the tickets of those
// who have moved on from its match, so those tickets' players are locked as well.
const LOCK_PLAYERS = `
  WITH named AS (SELECT "ticketId", "matchId", "partyId" FROM players WHERE id = ANY($1::text[])),
  seated AS (
    SELECT "playerId", "leftAt" IS NOT NULL OR "matchId" = ANY(ARRAY(
      SELECT id FROM matches WHERE id = ANY($3::text[]) AND "endedAt" IS NOT NULL)) AS gone
    FROM seats WHERE "matchId" = ANY($3::text[] || ARRAY(SELECT "matchId" FROM named WHERE "matchId" IS NOT NULL))),
  moved_on AS (SELECT "ticketId" FROM players WHERE id = ANY(ARRAY(SELECT "playerId" FROM seated WHERE gone)))
  SELECT json_agg(locked) AS players FROM (
    SELECT * FROM players WHERE id = ANY($1::text[] || ARRAY(
      SELECT jsonb_array_elements(players) ->> 'id' FROM tickets
        WHERE id = ANY($2::text[] || ARRAY(SELECT "ticketId" FROM named WHERE "ticketId" IS NOT NULL)
          || ARRAY(SELECT "ticketId" FROM moved_on WHERE "ticketId" IS NOT NULL))
      UNION ALL SELECT "playerId" FROM seated
      UNION ALL SELECT jsonb_array_elements(members) ->> 'id' FROM parties
        WHERE code = ANY($4::text[]) OR id = ANY(ARRAY(SELECT "partyId" FROM named WHERE "partyId" IS NOT NULL))))
    ORDER BY id FOR NO KEY UPDATE) locked`;

// A statement of its own, so that it sees what was committed while the first waited for its locks.
const LOAD_ROWS = `
  SELECT
    (SELECT json_agg(t) FROM tickets t WHERE id = ANY($2::text[])) AS tickets,
    (SELECT json_agg(m) FROM matches m WHERE id = ANY($3::text[])) AS matches,
    (SELECT json_agg(s ORDER BY team, "playerId") FROM seats s WHERE "matchId" = ANY($3::text[])) AS seats,
    (SELECT json_agg(c) FROM rating_changes c WHERE "matchId" = ANY($4::text[])) AS "ratingChanges",
    (SELECT json_agg(p) FROM parties p WHERE id = ANY($5::text[]) OR code = ANY($6::text[])) AS parties,
    (SELECT json_agg(r) FROM ratings r WHERE "playerId" = ANY($1::text[])) AS ratings,
    (SELECT json_agg(p ORDER BY "createdAt", id) FROM (
      SELECT *, row_number() OVER (PARTITION BY "playerId", kind ORDER BY "createdAt" DESC, id DESC) AS recency
      FROM punishments WHERE "playerId" = ANY($1::text[])) p
      WHERE "endedAt" IS NULL OR (kind = 'cooldown' AND recency = 1)) AS punishments,
    (SELECT coalesce(sum(revision), 0)::float8 FROM queues) AS "queueRevisions"`;

const LOADED = ["tickets", "matches", "seats", "ratingChanges", "parties", "ratings", "punishments"] as const;
type Loaded = Record<(typeof LOADED)[number], JsonRows> & { queueRevisions: number };

export async function lockAndLoad(
  sql: Sql,
  needs: readonly Needs[],
  { queues, clock, demo }: { queues: QueueCatalog; clock: Clock; demo?: boolean },
  versions: QueueVersions,
): Promise<Workset> {
  const named = (kind: keyof Needs): string[] => [...new Set(needs.flatMap((need) => need[kind] ?? []))];
  const [playerIds, ticketIds, matchIds] = [named("players"), named("tickets"), named("matches")];
  const codes = named("partyCodes");

  const lock = await sql.query<{ players: JsonRows }>({
    name: "lock-players",
    text: LOCK_PLAYERS,
    values: [playerIds, ticketIds, matchIds, codes],
  });
  const players = lock.rows[0]?.players ?? [];
  const held = (column: string, also: string[] = []): string[] => [
    ...new Set([...also, ...players.flatMap((player) => (player[column] as string | null) ?? [])]),
  ];
  const values = [held("id"), held("ticketId", ticketIds), held("matchId", matchIds), matchIds, held("partyId"), codes];
  const loaded = (await sql.query<Loaded>({ name: "load-rows", text: LOAD_ROWS, values })).rows[0] as Loaded;
  if (loaded.queueRevisions !== queues.revisions) await queues.reload(sql);

  const work = new Workset(clock.now(), queues, new Set(held("id", playerIds)), demo);
  work.players.load(players);
  for (const table of LOADED) work[table].load(loaded[table]);
  await versions.supply(sql, work);
  return work;
}

/** Writes every change of the batch in one round trip. */
export async function writeChanges(sql: Sql, work: Workset): Promise<void> {
  const statements = work.statements();
  if (statements.length > 0) {
    const steps = statements.map((statement, index) => `step${index} AS (${statement.sql(`$${index + 1}`)})`);
    await sql.query(
      `WITH ${steps.join(", ")} SELECT`,
      statements.map(({ rows }) => JSON.stringify(rows)),
    );
  }
  for (const write of work.followUps) await write(sql);
}
