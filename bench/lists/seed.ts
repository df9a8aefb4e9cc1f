import type { Sql } from "@/server/platform/database";

export const QUEUE = "ranked-1v1";

const WORDS = `'{Red,Dark,Swift,Iron,Lucky,Silent,Wild,Frost,Storm,Neon}'::text[]`;
const BEASTS = `'{Dragon,Wolf,Falcon,Panda,Viper,Otter,Raven,Tiger,Shark,Moth}'::text[]`;
/** Ids in no order, as real ones are. */
const idOf = (number: string): string => `'p-' || left(md5((${number})::text), 12)`;
const numbered = (prefix: string): string => `'${prefix}-' || lpad(n::text, 9, '0')`;
const AT = `timestamptz '2025-01-01' + n * interval '1 second'`;

/** Shares stay the same at every size, except that just one player is a "Zeppelin". */
function statements(players: number): string[] {
  return [
    `INSERT INTO players (id, name, kind, attributes, "createdAt")
     SELECT ${idOf("n")},
       CASE WHEN n = 77 THEN 'Zeppelin' WHEN n % 1000 = 1 THEN 'Quokka' || n
            ELSE (${WORDS})[1 + n % 10] || (${BEASTS})[1 + n / 10 % 10] || n % 997 END,
       (CASE WHEN n % 5 = 0 THEN 'guest' ELSE 'game' END)::"PlayerKind",
       jsonb_build_object('tier', n % 7, 'clan', 'clan' || n / 20), ${AT}
     FROM generate_series(1, ${players}) n`,
    `INSERT INTO player_search ("playerId", text, tags)
     SELECT id, player_search_text(players), player_search_tags(players) FROM players`,
    `INSERT INTO ratings ("playerId", "queueId", rating) SELECT id, '${QUEUE}', 1500 FROM players ORDER BY id`,
    `INSERT INTO matches (id, "queueId", "queueVersion", status, "teamNames", quality, excused, session, ranks, "createdAt", "endedAt")
     SELECT ${numbered("m")}, '${QUEUE}', 1, (CASE WHEN n % 500 = 0 THEN 'disputed' ELSE 'finished' END)::"MatchStatus", '{a,b}',
       '{"ratingGap":0,"teamGap":0,"meanRating":1500,"meanWaitSeconds":1,"maxWaitSeconds":1,"meanPingMs":null,"maxPingMs":null}',
       false, '{"id":"s","provider":"local","connection":null}',
       CASE WHEN n % 500 = 0 THEN '{}' ELSE '{1,2}' END::int[], ${AT}, ${AT}
     FROM generate_series(1, ${players / 4}) n`,
    `INSERT INTO seats ("matchId", "playerId", name, bot, team, "ticketId", rating, attributes, "waitSeconds", "reportedRanks", "createdAt")
     SELECT ${numbered("m")}, ${idOf("2 * n + team")}, 'Player', false, team, 't', 1500, '{}', 1, '{}', ${AT}
     FROM generate_series(1, ${players / 4}) n, generate_series(0, 1) team`,
    `INSERT INTO punishments (id, "playerId", kind, reason, level, forgiven, "createdAt", until, "endedAt")
     SELECT ${numbered("x")}, ${idOf("n * 10")}, (CASE WHEN n % 10 = 0 THEN 'ban' ELSE 'cooldown' END)::"PunishmentKind",
       'Seeded', 1, false, ${AT}, CASE WHEN n % 10 > 0 THEN ${AT} END, CASE WHEN n % 10 > 0 THEN ${AT} END
     FROM generate_series(1, ${players / 10}) n`,
    `INSERT INTO audit_entries (id, at, "actorKind", "actorId", "actorName", action, "targetKind", "targetId")
     SELECT ${numbered("a")}, ${AT}, 'staff', 'staff-' || n % 9, 'Staff',
       CASE WHEN n % 10 = 0 THEN 'ban.impose' ELSE 'cooldown.clear' END, 'player', ${idOf("n * 10")}
     FROM generate_series(1, ${players / 10}) n`,
  ];
}

/** Fills a migrated database. Triggers are off and the search index is built last, which is many times faster. */
export async function seed(sql: Sql, players: number): Promise<void> {
  const { rows } = await sql.query<{ definition: string }>(
    "SELECT pg_get_indexdef('player_search_terms_idx'::regclass) AS definition",
  );
  await sql.query("SET session_replication_role = replica; SET maintenance_work_mem = '256MB'; SET work_mem = '128MB'");
  await sql.query("DROP INDEX player_search_terms_idx");
  for (const statement of [...statements(players), rows[0]?.definition ?? "", "VACUUM ANALYZE"]) {
    await sql.query(statement);
  }
}
