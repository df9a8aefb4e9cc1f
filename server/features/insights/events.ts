import { LIMITS } from "@/client/limits";
import type { Json } from "@/client/values";
import type { Actor } from "@/server/core/actor";
import { checkSize } from "@/server/core/channels/sizes";
import type { Foundation } from "@/server/features/play/foundation";
import type { Listener } from "@/server/features/play/store/store";
import type { Sql } from "@/server/platform/database";
import type { Throttle } from "@/server/platform/rate-limits";
import { BUILT_IN_EVENTS, builtInEvents } from "./built-in-events";

export interface NewEvent {
  type: string;
  data: Json;
  fromPlayer?: boolean;
}

export interface EventType {
  type: string;
  builtIn: boolean;
  /** The top-level fields of its data; for a custom type, those of its latest event. */
  fields: string[];
  latest: { at: string; data: Json } | null;
}

const TYPES_LISTED = 200;

/** The latest group of each type, found by skipping through the index rather than reading every row. */
const LATEST_OF_EACH_TYPE = `
  WITH RECURSIVE types AS (
    SELECT min(type) AS type FROM event_groups
    UNION ALL SELECT (SELECT min(type) FROM event_groups WHERE type > types.type) FROM types WHERE type IS NOT NULL)
  SELECT latest.* FROM types, LATERAL (
    SELECT type, at, data FROM event_groups WHERE type = types.type ORDER BY "rolledUpAs" DESC LIMIT 1) latest
  LIMIT ${TYPES_LISTED}`;

async function insertEvents(sql: Sql, at: Date, events: readonly NewEvent[]): Promise<void> {
  const groups = new Map<string, { type: string; fromPlayer: boolean; items: Json[] }>();
  for (const { type, data, fromPlayer = false } of events) {
    const key = `${fromPlayer} ${type}`;
    if (!groups.get(key)?.items.push(data)) groups.set(key, { type, fromPlayer, items: [data] });
  }
  if (groups.size === 0) return;
  const rows = [...groups.values()].map(
    (_, row) => `($1, $${4 * row + 2}, $${4 * row + 3}, $${4 * row + 4}, $${4 * row + 5})`,
  );
  const values = [...groups.values()].flatMap(({ type, fromPlayer, items }) => [
    type,
    fromPlayer,
    items.length,
    JSON.stringify(items),
  ]);
  await sql.query(`INSERT INTO event_groups (at, type, "fromPlayer", count, data) VALUES ${rows.join()}`, [
    at,
    ...values,
  ]);
}

/** Writes the events of play in the transaction that caused them. */
export const recordPlayEvents: Listener = {
  beforeCommit({ work, events }, sql) {
    const builtIn = events.flatMap((event) => builtInEvents(work, event));
    return insertEvents(sql, work.now, builtIn);
  },
};

/** Records the raw events that metrics are made from. */
export class Events {
  private readonly throttle: Throttle;

  constructor(private readonly deps: Pick<Foundation, "database" | "clock" | "createThrottle">) {
    this.throttle = deps.createThrottle({ of: "events", most: LIMITS.eventsPerPlayerPer10Seconds, perSeconds: 10 });
  }

  record(events: readonly NewEvent[]): Promise<void> {
    return insertEvents(this.deps.database.pool, this.deps.clock.now(), events);
  }

  /** An event from a game's backend, or from a player. */
  async receive(actor: Actor, type: string, data: Json): Promise<void> {
    checkSize("data", LIMITS.eventBytes, JSON.stringify(data));
    const fromPlayer = actor.kind === "player";
    if (fromPlayer) await this.throttle(actor.id);
    await this.record([{ type, data, fromPlayer }]);
  }

  /** What there is to build a metric on. */
  async types(): Promise<EventType[]> {
    const { rows } = await this.deps.database.pool.query<{ type: string; at: Date; data: string }>(LATEST_OF_EACH_TYPE);
    const latest = new Map(
      rows.map(({ type, at, data }) => [
        type,
        { at: at.toISOString(), data: (JSON.parse(data) as Json[]).at(-1) ?? null },
      ]),
    );
    const builtIn = new Map<string, readonly string[]>(Object.entries(BUILT_IN_EVENTS));
    return [...new Set([...builtIn.keys(), ...latest.keys()])].map((type) => {
      const data = latest.get(type)?.data;
      const seen = typeof data === "object" && data !== null && !Array.isArray(data) ? Object.keys(data) : [];
      return {
        type,
        builtIn: builtIn.has(type),
        fields: [...(builtIn.get(type) ?? seen)],
        latest: latest.get(type) ?? null,
      };
    });
  }
}
