import type { Sql } from "@/server/platform/database";

/** On a busy server the period shrinks to this many matches, so that a poll's cost has a ceiling. */
const MOST_MATCHES = 10_000;

const MOST_POINTS = 60;
const STEPS_SECONDS = [1, 5, 15, 30, 60, 300, 900, 1800];

const PERIOD = `"createdAt" > $1 AND ($2::text IS NULL OR "queueId" = $2)`;

const FIRST_LEFT_OUT = `SELECT "createdAt" FROM matches WHERE ${PERIOD} ORDER BY "createdAt" DESC OFFSET ${MOST_MATCHES} LIMIT 1`;

/** One row for each step, and one for the whole period. */
const FIGURES = `
  SELECT step,
    count(*) FILTER (WHERE formed)::int AS formed,
    count(*) FILTER (WHERE failed)::int AS failed,
    percentile_disc(ARRAY[0.5, 0.95]) WITHIN GROUP (ORDER BY wait) FILTER (WHERE formed) AS waits,
    avg(gap) FILTER (WHERE formed) AS gap
  FROM (
    SELECT floor(date_part('epoch', "createdAt") / $3) AS step,
      "confirmedAt" IS NOT NULL AS formed, status IN ('rejected', 'timeout') AS failed,
      (quality->'meanWaitSeconds')::float8 AS wait, (quality->'ratingGap')::float8 AS gap
    FROM matches WHERE ${PERIOD}
  ) recent
  GROUP BY ROLLUP (step)`;

interface FiguresRow {
  step: number | null;
  formed: number;
  failed: number;
  waits: [number, number] | null;
  gap: number | null;
}

export interface Figures {
  /** Matches that everybody accepted. */
  formed: number;
  /** Ready checks that were declined or timed out. */
  failed: number;
  /** Over the formed matches' mean waits. */
  medianWaitSeconds: number | null;
  p95WaitSeconds: number | null;
  meanRatingGap: number | null;
}

export interface Activity extends Figures {
  periodSeconds: number;
  /** True when the period is shorter than the one asked for. */
  shortened: boolean;
  /** The share of decided ready checks that everybody accepted. */
  acceptance: number | null;
  stepSeconds: number;
  points: (Figures & { at: string })[];
}

function figuresOf(row: FiguresRow | undefined): Figures {
  return {
    formed: row?.formed ?? 0,
    failed: row?.failed ?? 0,
    medianWaitSeconds: row?.waits?.[0] ?? null,
    p95WaitSeconds: row?.waits?.[1] ?? null,
    meanRatingGap: row?.gap ?? null,
  };
}

/** What came of the matches proposed in the last `minutes`, in one queue or in all. */
export async function readActivity(
  sql: Sql,
  now: Date,
  { minutes, queue }: { minutes: number; queue?: string },
): Promise<Activity> {
  const asked = new Date(now.getTime() - minutes * 60_000);
  const leftOut = (await sql.query<{ createdAt: Date }>(FIRST_LEFT_OUT, [asked, queue])).rows[0];
  const since = leftOut?.createdAt ?? asked;
  const periodSeconds = Math.max(0, now.getTime() - since.getTime()) / 1000;
  const stepSeconds = STEPS_SECONDS.find((step) => periodSeconds / step <= MOST_POINTS) ?? 3600;

  const { rows } = await sql.query<FiguresRow>(FIGURES, [since, queue, stepSeconds]);
  const byStep = new Map(rows.map((row) => [row.step, row]));
  const stepOf = (at: Date): number => Math.floor(at.getTime() / 1000 / stepSeconds);
  const points = [];
  for (let step = stepOf(since); step <= stepOf(now); step++) {
    points.push({ at: new Date(step * stepSeconds * 1000).toISOString(), ...figuresOf(byStep.get(step)) });
  }

  const whole = figuresOf(byStep.get(null));
  const decided = whole.formed + whole.failed;
  const acceptance = decided > 0 ? whole.formed / decided : null;
  return { ...whole, periodSeconds, shortened: leftOut !== undefined, acceptance, stepSeconds, points };
}
