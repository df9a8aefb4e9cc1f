import { type Actor, SYSTEM } from "@/server/core/actor";
import type { Accounts } from "@/server/features/accounts";
import type { Channels } from "@/server/features/channels";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";

type Deps = Pick<Foundation, "database" | "clock" | "players"> & {
  accounts: Pick<Accounts, "playerAccounts">;
  channels: Pick<Channels, "exportPlayer">;
};

/** The file goes to the player, so these leave out other players, who reported them, and the names of staff. */
const LISTS = {
  matches: `
    SELECT m.id, m."queueId" AS queue, m.status, m.region, m.ranks, m."createdAt", s.name, s.team, s.role, s.rating,
      s.attributes, s."pingMs", s."waitSeconds", s.answer, s."reportedRanks", s."reportedAt", s."leftAt", s."leftHow",
      c.after -> 'rating' AS "ratingAfter"
    FROM seats s JOIN matches m ON m.id = s."matchId" LEFT JOIN rating_changes c USING ("matchId", "playerId")
    WHERE s."playerId" = $1 ORDER BY s."createdAt"`,
  tickets: `
    SELECT id, "queueId" AS queue, status, since, "endedAt", "endReason", filters,
      own -> 'chosen' AS attributes, own -> 'latencies' AS latencies
    FROM tickets, jsonb_array_elements(players) own
    WHERE players @> jsonb_build_array(jsonb_build_object('id', $1::text)) AND own ->> 'id' = $1 ORDER BY since`,
  punishments: `
    SELECT kind, reason, level, "matchId", "createdAt", until, "endedAt" FROM punishments
    WHERE "playerId" = $1 ORDER BY "createdAt"`,
  reportsMade: `
    SELECT "playerId", "matchId", reason, details, status, "createdAt" FROM reports WHERE "reporterId" = $1 ORDER BY id`,
  reportsReceived: `SELECT reason, status, "createdAt" FROM reports WHERE "playerId" = $1 ORDER BY id`,
};

/** Everything that is kept about one player, as JSON. */
export async function exportPlayer(deps: Deps, actor: Actor, id: string): Promise<Record<string, unknown>> {
  const { database, clock, players, accounts, channels } = deps;
  // The live state holds a join token and other players.
  const { state: _state, online: _online, ...profile } = await players.get(id, SYSTEM);
  const data: Record<string, unknown> = {
    exportedAt: clock.now().toISOString(),
    profile: { ...profile, username: await accounts.playerAccounts.usernameOf(id) },
  };
  for (const [name, query] of Object.entries(LISTS)) data[name] = (await database.pool.query(query, [id])).rows;
  Object.assign(data, await channels.exportPlayer(id));
  await audit(database.prisma, actor, clock.now(), { action: "player.export", target: { kind: "player", id } });
  return data;
}
