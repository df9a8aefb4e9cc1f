import type { Sql } from "@/server/platform/database";

/** A larger pool is judged by its longest-waiting tickets, so that a poll's cost has a ceiling. */
const MOST_TICKETS = 5000;

const BAND_WIDTHS = [25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];
const MOST_BANDS = 24;
const FEWEST_BANDS = 9;

const GROUPS = `
  SELECT floor((player->'rating')::float8 / ${BAND_WIDTHS[0]}) * ${BAND_WIDTHS[0]} AS rating,
    (player->'bot')::boolean AS bot,
    (SELECT key FROM jsonb_each(player->'latencies') ORDER BY value, key LIMIT 1) AS region,
    count(*)::int AS players
  FROM (
    SELECT players FROM tickets WHERE "queueId" = $1 AND status = 'waiting' ORDER BY since LIMIT ${MOST_TICKETS}
  ) oldest, jsonb_array_elements(players) player
  GROUP BY 1, 2, 3`;

interface Group {
  rating: number;
  bot: boolean;
  region: string | null;
  players: number;
}

export interface PoolShape {
  /** How many waiting players were counted. */
  players: number;
  /** Equal bands from the lowest rating to the highest, each from `from` to below `to`. */
  ratings: { from: number; to: number; people: number; bots: number }[];
  /** By each player's lowest ping, the largest first. Null stands for players without pings. */
  regions: { region: string | null; players: number }[];
}

const total = (groups: Group[]): number => groups.reduce((sum, { players }) => sum + players, 0);

export async function readPoolShape(sql: Sql, queueId: string): Promise<PoolShape> {
  const { rows } = await sql.query<Group>(GROUPS, [queueId]);
  return { players: total(rows), ratings: rows.length > 0 ? byRating(rows) : [], regions: byRegion(rows) };
}

function byRating(groups: Group[]): PoolShape["ratings"] {
  const ratings = [...new Set(groups.map(({ rating }) => rating))];
  const [lowest, highest] = [Math.min(...ratings), Math.max(...ratings)];
  const bandsAt = (width: number): number => Math.floor(highest / width) - Math.floor(lowest / width) + 1;
  const width = BAND_WIDTHS.find((one) => bandsAt(one) <= MOST_BANDS) ?? highest - lowest;
  // Empty bands on both sides keep a pool of one from being one wide bar.
  const margin = Math.max(0, Math.ceil((FEWEST_BANDS - bandsAt(width)) / 2));
  return Array.from({ length: bandsAt(width) + 2 * margin }, (_, band) => {
    const from = (Math.floor(lowest / width) - margin + band) * width;
    const inside = groups.filter(({ rating }) => rating >= from && rating < from + width);
    const bots = total(inside.filter(({ bot }) => bot));
    return { from, to: from + width, people: total(inside) - bots, bots };
  });
}

function byRegion(groups: Group[]): PoolShape["regions"] {
  const counts = new Map<string | null, number>();
  for (const { region, players } of groups) counts.set(region, (counts.get(region) ?? 0) + players);
  return [...counts]
    .map(([region, players]) => ({ region, players }))
    .sort((a, b) => b.players - a.players || (a.region ?? "").localeCompare(b.region ?? ""));
}
