import type { Sql } from "@/server/platform/database";

const LIVE_TICKETS = `(SELECT t.id, one ->> 'id' AS "playerId" FROM tickets t, jsonb_array_elements(t.players) one
  WHERE t.status IN ('waiting', 'proposed'))`;
const MEMBERS = `(SELECT y.id, one ->> 'id' AS "playerId" FROM parties y, jsonb_array_elements(y.members) one)`;
const RECORDED = `(SELECT c."playerId", m."queueId", count(*) AS games,
    sum((c.after ->> 'rating')::float - (c.before ->> 'rating')::float) AS points
  FROM rating_changes c JOIN matches m ON m.id = c."matchId" GROUP BY 1, 2)`;

/** Each query selects the ids that have the fault. They share no code with the server, and take 1500 as the initial rating. */
const FAULTS = {
  "a player's ticket is not the one live ticket that holds them": `
    SELECT coalesce(p.id, t."playerId") FROM (SELECT * FROM players WHERE "ticketId" IS NOT NULL) p
    FULL JOIN ${LIVE_TICKETS} t ON t."playerId" = p.id AND t.id = p."ticketId" WHERE p.id IS NULL OR t.id IS NULL`,
  "a player's party is not the one party that holds them": `
    SELECT coalesce(p.id, y."playerId") FROM (SELECT * FROM players WHERE "partyId" IS NOT NULL) p
    FULL JOIN ${MEMBERS} y ON y."playerId" = p.id AND y.id = p."partyId" WHERE p.id IS NULL OR y.id IS NULL`,
  "a party's leader is no member": `
    SELECT y.id FROM parties y JOIN players p ON p.id = y."leaderId" WHERE p."partyId" IS DISTINCT FROM y.id`,
  "a player is in a match, and has a ticket that is not for its ready check": `
    SELECT p.id FROM players p JOIN tickets t ON t.id = p."ticketId" JOIN matches m ON m.id = p."matchId"
    WHERE t.status <> 'proposed' OR t."matchId" <> m.id OR m.session IS NOT NULL`,
  "a ticket is held for a match that its player is not in": `
    SELECT p.id FROM players p JOIN tickets t ON t.id = p."ticketId"
    WHERE t.status = 'proposed' AND p."matchId" IS DISTINCT FROM t."matchId"`,
  "a player holds a seat in a running match, and is elsewhere": `
    SELECT p.id FROM seats s JOIN matches m ON m.id = s."matchId" JOIN players p ON p.id = s."playerId"
    WHERE m.status IN ('pending', 'confirmed', 'active') AND s."leftAt" IS NULL AND p."matchId" IS DISTINCT FROM m.id`,
  "a player is in a match that has ended, or that they left": `
    SELECT p.id FROM players p JOIN matches m ON m.id = p."matchId"
    LEFT JOIN seats s ON s."matchId" = m.id AND s."playerId" = p.id
    WHERE m.deadline IS NULL OR s."playerId" IS NULL OR s."leftAt" IS NOT NULL`,
  "a banned player is in a queue or a match": `
    SELECT p.id FROM players p JOIN punishments b ON b."playerId" = p.id
    WHERE b.kind = 'ban' AND b."endedAt" IS NULL AND coalesce(p."ticketId", p."matchId") IS NOT NULL`,
  "a rating is not the sum of its recorded changes": `
    SELECT "playerId" FROM ratings r FULL JOIN ${RECORDED} c USING ("playerId", "queueId")
    WHERE abs(coalesce(r.rating, 1500) - 1500 - coalesce(c.points, 0)) > 1e-6
      OR coalesce(r.games, 0) <> coalesce(c.games, 0)`,
  "a match without a result has moved a rating": `
    SELECT m.id FROM rating_changes c JOIN matches m ON m.id = c."matchId" WHERE m.status <> 'finished'`,
  "a match has moved the ratings of only some of its players": `
    SELECT "matchId" FROM seats LEFT JOIN rating_changes c USING ("matchId", "playerId")
    GROUP BY 1 HAVING count(c.after) NOT IN (0, count(*))`,
  "a player has two cooldowns for one match": `
    SELECT "playerId" FROM punishments WHERE kind = 'cooldown' AND "matchId" IS NOT NULL
    GROUP BY "playerId", "matchId" HAVING count(*) > 1`,
};

// One statement, so that every table is read at the same moment.
const ALL_FAULTS = Object.values(FAULTS)
  .map((query, index) => `SELECT ${index} AS index, id FROM (${query}) AS found(id)`)
  .join(" UNION ALL ");

/** Everything that is wrong with the stored players, tickets, matches, parties and ratings. */
export async function faultsInPlay(sql: Sql): Promise<string[]> {
  const { rows } = await sql.query<{ index: number; id: string }>({ name: "faults-in-play", text: ALL_FAULTS });
  return rows.map(({ index, id }) => `${Object.keys(FAULTS)[index]}: ${id}`);
}
