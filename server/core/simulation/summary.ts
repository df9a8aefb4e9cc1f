import type { Latencies } from "@/client/values";
import type { Distribution, GroupSummary, Outcome, Period, Replay, SimulatedMatch, SimulationSummary } from "./types";

const MOST_BANDS = 15;

interface Sample {
  rating: number;
  nearestRegion: string | null;
  match: SimulatedMatch | null;
  waitSeconds: number;
  pingMs: number | undefined;
}

function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

/** Percentiles are by nearest rank, so each is a value that occurred. */
export function distributionOf(values: readonly number[]): Distribution {
  const sorted = Float64Array.from(values).sort();
  const at = (share: number): number => rounded(sorted[Math.ceil(share * sorted.length) - 1] ?? 0);
  const sum = sorted.reduce((total, value) => total + value, 0);
  return { mean: rounded(sum / Math.max(1, sorted.length)), p50: at(0.5), p95: at(0.95), max: at(1) };
}

function nearestOf(latencies: Latencies): string | null {
  let nearest: string | null = null;
  for (const region in latencies) if (nearest === null || latencies[region]! < latencies[nearest]!) nearest = region;
  return nearest;
}

function samplesOf(outcomes: readonly Outcome[]): Sample[] {
  return outcomes.flatMap(({ ticket, end }) => {
    const match = typeof end === "string" ? null : end;
    return ticket.players.map(({ rating, latencies }) => ({
      rating,
      nearestRegion: nearestOf(latencies),
      match,
      waitSeconds: match ? (match.atMs - ticket.sinceMs) / 1000 : 0,
      pingMs: match?.region ? latencies[match.region] : undefined,
    }));
  });
}

/**
 * Once the recording has ended nobody arrives, so those left wait longer for a worse match than they really would.
 * Their matches are measured only where there is little else to go by.
 */
function measurable<Item>(items: readonly Item[], atMsOf: (item: Item) => number, untilMs: number): readonly Item[] {
  const inTime = items.filter((item) => atMsOf(item) <= untilMs);
  return inTime.length > items.length / 2 ? inTime : items;
}

function summariseGroup(samples: readonly Sample[], untilMs: number): GroupSummary {
  const matched = samples.filter((sample) => sample.match);
  const measured = measurable(matched, (sample) => sample.match!.atMs, untilMs);
  const pings = measured.map((sample) => sample.pingMs).filter((pingMs) => pingMs !== undefined);
  return {
    players: samples.length,
    matched: matched.length,
    matchedShare: matched.length / Math.max(1, samples.length),
    waitSeconds: distributionOf(measured.map((sample) => sample.waitSeconds)),
    ratingGap: distributionOf(measured.map((sample) => sample.match!.quality.ratingGap)),
    pingMs: pings.length > 0 ? distributionOf(pings) : null,
  };
}

function summariseBy<Key>(
  samples: readonly Sample[],
  untilMs: number,
  keyOf: (sample: Sample) => Key | null,
): [Key, GroupSummary][] {
  const groups = new Map<Key, Sample[]>();
  for (const sample of samples) {
    const key = keyOf(sample);
    if (key !== null) (groups.get(key) ?? groups.set(key, []).get(key)!).push(sample);
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, group]) => [key, summariseGroup(group, untilMs)]);
}

/** The narrowest round width that keeps the table short, whatever scale the ratings are on. */
function bandWidthOf(samples: readonly Sample[]): number {
  const least = samples.reduce((low, { rating }) => Math.min(low, rating), Infinity);
  const most = samples.reduce((high, { rating }) => Math.max(high, rating), -Infinity);
  const widths = [1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power]);
  return widths.find((width) => (most - least) / width < MOST_BANDS) ?? widths.at(-1)!;
}

const ALWAYS: Period = { fromMs: -Infinity, toMs: Infinity, recordedUntilMs: Infinity };

export function summarise(replay: Replay, { fromMs, toMs, recordedUntilMs }: Period = ALWAYS): SimulationSummary {
  const outcomes = replay.outcomes.filter(({ ticket }) => ticket.sinceMs >= fromMs && ticket.sinceMs <= toMs);
  const matches = [...new Set(outcomes.flatMap(({ end }) => (typeof end === "string" ? [] : [end])))];
  const measured = measurable(matches, ({ atMs }) => atMs, recordedUntilMs);
  const samples = samplesOf(outcomes);
  const width = bandWidthOf(samples);
  const departures = { expired: 0, gaveUp: 0, refused: 0 };
  for (const { ticket, end } of outcomes) if (typeof end === "string") departures[end] += ticket.players.length;
  const bands = summariseBy(samples, recordedUntilMs, ({ rating }) => Math.floor(rating / width) * width);
  return {
    ...summariseGroup(samples, recordedUntilMs),
    // Overall, each match counts once. In a group, each player counts with the gap of their match.
    ratingGap: distributionOf(measured.map(({ quality }) => quality.ratingGap)),
    teamGap: distributionOf(measured.map(({ quality }) => quality.teamGap)),
    matchCount: matches.length,
    departures,
    byRatingBand: bands.map(([from, group]) => ({ from, to: from + width, ...group })),
    byRegion: summariseBy(samples, recordedUntilMs, (sample) => sample.nearestRegion).map(([region, group]) => ({
      region,
      ...group,
    })),
  };
}
