import { setImmediate as nextTurn } from "node:timers/promises";
import { LIMITS } from "@/client/limits";
import type { Json } from "@/client/values";
import { type MetricDefinition, samplerOf, type Samples } from "@/server/core/insights/metric";
import { isPercentile, mergeTallies, type Tally, tallyOf } from "@/server/core/insights/tally";
import { floorTo, TIERS } from "@/server/core/insights/tiers";
import type { Sql } from "@/server/platform/database";
import { errorLine } from "@/server/platform/errors";

export interface EventGroup {
  at: Date;
  type: string;
  fromPlayer: boolean;
  events: Json[];
}

/** The samples of one metric in one second, minute, hour or day, by split. */
interface Slot {
  metricId: string;
  seconds: number;
  at: Date;
  digits: number | null;
  values: Map<string, number[]>;
}

type RollupRow = Tally & Pick<Slot, "metricId" | "seconds" | "at"> & { split: string };

/** Where samples go once a slot has all the splits that it may have. */
const OTHER = "(other)";

/** After working for this long, the writer lets the event loop serve others. */
const TURN_MS = 10;

const slotKey = ({ metricId, seconds, at }: Pick<Slot, "metricId" | "seconds" | "at">): string =>
  `${metricId} ${seconds} ${at.getTime()}`;

/** Gathers samples from events, then adds them to the stored rollups. Only one writer may be at work at a time. */
export class RollupWriter {
  /** By metric, why an event could not be counted. */
  readonly failures = new Map<string, string>();
  private readonly slots = new Map<string, Slot>();
  private turnEndsAt = performance.now() + TURN_MS;

  constructor(private readonly now: Date) {}

  async add(metricId: string, definition: MetricDefinition, groups: readonly EventGroup[]): Promise<void> {
    const own = groups.filter(
      ({ type, fromPlayer }) => type === definition.event && (!fromPlayer || definition.includePlayerEvents),
    );
    if (own.length === 0) return;
    const sample = this.attempt(metricId, () => samplerOf(definition));
    if (!sample) return;
    for (const { at, events } of own) {
      const samples: Samples[] = [];
      for (const data of events) {
        const taken = this.attempt(metricId, () => sample(data));
        if (taken) samples.push(taken);
        if (performance.now() > this.turnEndsAt) await this.giveWay();
      }
      if (samples.length === 0) continue;
      for (const { seconds, keptForSeconds, digits } of TIERS) {
        if (this.now.getTime() - at.getTime() > keptForSeconds * 1000) continue;
        const start = new Date(floorTo(at.getTime(), seconds));
        const { values } = this.slot({
          metricId,
          seconds,
          at: start,
          digits: isPercentile(definition.aggregate) ? digits : null,
        });
        for (const { split, values: more } of samples)
          if (!values.get(split)?.push(...more)) values.set(split, [...more]);
      }
    }
  }

  async write(sql: Sql): Promise<void> {
    if (this.slots.size === 0) return;
    const keys = [...this.slots.values()].map(({ metricId, seconds, at }) => ({ metricId, seconds, at }));
    const { rows } = await sql.query<RollupRow>(
      `SELECT found.* FROM json_populate_recordset(NULL::rollups, $1) AS slot, LATERAL (
         SELECT * FROM rollups WHERE ("metricId", seconds, at) = (slot."metricId", slot.seconds, slot.at) OFFSET 0) found`,
      [JSON.stringify(keys)],
    );
    const stored = new Map([...this.slots.keys()].map((key) => [key, new Map<string, Tally>()]));
    for (const row of rows) stored.get(slotKey(row))?.set(row.split, row);
    const merged: RollupRow[] = [];
    for (const [key, slot] of this.slots) {
      merged.push(...mergeInto(stored.get(key) ?? new Map(), slot));
      if (performance.now() > this.turnEndsAt) await this.giveWay();
    }
    await sql.query(
      `INSERT INTO rollups SELECT * FROM json_populate_recordset(NULL::rollups, $1)
       ON CONFLICT ("metricId", seconds, at, split) DO UPDATE SET (count, sum, min, max, histogram) =
         (excluded.count, excluded.sum, excluded.min, excluded.max, excluded.histogram)`,
      [JSON.stringify(merged)],
    );
  }

  /** A failure costs one metric one event. If it failed the step, the same events would fail every later step too. */
  private attempt<T>(metricId: string, work: () => T): T | null {
    try {
      return work();
    } catch (error) {
      this.failures.set(metricId, errorLine(error));
      return null;
    }
  }

  private async giveWay(): Promise<void> {
    await nextTurn();
    this.turnEndsAt = performance.now() + TURN_MS;
  }

  private slot(fields: Omit<Slot, "values">): Slot {
    const key = slotKey(fields);
    const slot = this.slots.get(key) ?? { ...fields, values: new Map() };
    this.slots.set(key, slot);
    return slot;
  }
}

/** The rows that the slot's samples change. */
function mergeInto(tallies: Map<string, Tally>, { metricId, seconds, at, digits, values }: Slot): RollupRow[] {
  const changed = new Set<string>();
  for (const [wanted, numbers] of values) {
    const split = tallies.has(wanted) || tallies.size < LIMITS.splitsPerMetric ? wanted : OTHER;
    const before = tallies.get(split);
    tallies.set(split, mergeTallies([...(before ? [before] : []), tallyOf(numbers, digits)]));
    changed.add(split);
  }
  return Array.from(changed, (split) => ({ metricId, seconds, at, split, ...(tallies.get(split) as Tally) }));
}
