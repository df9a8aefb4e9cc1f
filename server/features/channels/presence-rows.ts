import type { Json } from "@/client/values";
import {
  ABSENT,
  ANNOUNCE_MAX,
  applyAttendance,
  type Attendance,
  type AttendanceChange,
} from "@/server/core/channels/presence";
import type { Writing } from "./journal";

export interface Place {
  channel: string;
  playerId: string;
}

type Row = Place & Attendance & { name: string };

interface Crowd {
  channel: string;
  occupancy: number;
  announceMax: number | null;
}

export const placeKey = ({ channel, playerId }: Place): string => `${channel} ${playerId}`;

const LOAD = `
  WITH place AS (SELECT DISTINCT * FROM unnest($1::text[], $2::text[]) AS given(channel, "playerId"))
  SELECT
    (SELECT json_agg(o) FROM occupants o JOIN place USING (channel, "playerId")) AS rows,
    (SELECT json_agg(crowd) FROM (
      SELECT channel,
        (SELECT count(*) FROM occupants WHERE channel = named.channel) AS occupancy,
        (SELECT "announceMax" FROM channels WHERE id = named.channel)
      FROM (SELECT DISTINCT channel FROM place) named) crowd) AS crowds`;

const STORE = `
  WITH given AS (SELECT * FROM json_populate_recordset(NULL::occupants, $1::json)),
  gone AS (
    DELETE FROM occupants o USING given
    WHERE given."nodeIds" = '{}' AND (o.channel, o."playerId") = (given.channel, given."playerId"))
  INSERT INTO occupants SELECT * FROM given WHERE "nodeIds" <> '{}'
  ON CONFLICT (channel, "playerId") DO UPDATE SET "nodeIds" = excluded."nodeIds", state = excluded.state`;

/** Applies changes to the occupants in their order, and tells of each one that others can see. */
export async function writeAttendance(
  { transaction, tell }: Writing,
  changes: readonly (Place & AttendanceChange & { name?: string })[],
): Promise<void> {
  const [loaded] = await transaction.$queryRawUnsafe<[{ rows: Row[] | null; crowds: Crowd[] }]>(
    LOAD,
    changes.map(({ channel }) => channel),
    changes.map(({ playerId }) => playerId),
  );
  const rows = new Map(loaded.rows?.map((row) => [placeKey(row), row]));
  const crowds = new Map(loaded.crowds.map((crowd) => [crowd.channel, crowd]));
  for (const change of changes) {
    const { channel, playerId } = change;
    const before = rows.get(placeKey(change));
    const name = before?.name ?? change.name ?? playerId;
    const { action, ...after } = applyAttendance(before ?? ABSENT, change);
    rows.set(placeKey(change), { channel, playerId, name, ...after });
    if (!action) continue;
    const crowd = crowds.get(channel) as Crowd;
    if (action !== "state-change") crowd.occupancy += action === "join" ? 1 : -1;
    const { occupancy, announceMax } = crowd;
    const event = { channel, action, playerId, name, occupancy, state: JSON.parse(after.state) as Json };
    tell({ kind: "presence", event, crowded: occupancy > (announceMax ?? ANNOUNCE_MAX) });
  }
  await transaction.$executeRawUnsafe(STORE, JSON.stringify([...rows.values()]));
}
