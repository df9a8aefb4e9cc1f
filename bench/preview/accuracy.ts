import { setMaxListeners } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import type { Page } from "@/server/core/page";
import type { SimulationSummary } from "@/server/core/simulation/types";
import type { MatchView } from "@/server/features/play/matches/match-view";
import { mapFew } from "../load/backend";
import { report, whole } from "../load/report";
import { api } from "./api";
import { runPreview } from "./run-preview";
import { type Game, GAMES, sendTraffic } from "./traffic";

const LEAST_MEAN_WAIT_SECONDS = 10;
/** Traffic goes on while the previews run, as it would on a live server. */
const SPARE_SECONDS = 180;

/** A preview of the tickets that joined in a period, and when it was asked for. */
interface Prediction {
  fromMs: number;
  toMs: number;
  askedAtMs: number;
  summary: SimulationSummary;
}

interface Mean {
  mean: number;
  count: number;
}

interface Figures {
  wait: Mean;
  gap: Mean;
}

function pooled(means: readonly Mean[]): Mean {
  const count = means.reduce((sum, one) => sum + one.count, 0);
  return { count, mean: means.reduce((sum, one) => sum + one.mean * one.count, 0) / Math.max(1, count) };
}

const meanOf = (values: readonly number[]): Mean => pooled(values.map((mean) => ({ mean, count: 1 })));

async function matchesOf(url: string, queue: string): Promise<MatchView[]> {
  const listed: { id: string }[] = [];
  for (let cursor: string | null = ""; cursor !== null;) {
    const page: Page<{ id: string }> = await api(
      url,
      `GET /matches?queue=${queue}&limit=200${cursor && `&cursor=${encodeURIComponent(cursor)}`}`,
    );
    listed.push(...page.items);
    cursor = page.nextCursor;
  }
  return mapFew(listed, 10, ({ id }) => api<MatchView>(url, `GET /matches/${id}`));
}

/** What had really become of the period's tickets when the preview was asked for. */
function realFigures(
  matches: MatchView[],
  joinedAtMs: Map<string, number>,
  { fromMs, toMs, askedAtMs }: Prediction,
): Figures {
  const isInPeriod = (ticketId: string): boolean =>
    joinedAtMs.get(ticketId)! >= fromMs && joinedAtMs.get(ticketId)! <= toMs;
  const made = matches
    .filter(({ createdAt }) => Date.parse(createdAt) <= askedAtMs)
    .map(({ teams, quality }) => ({
      gap: quality.ratingGap,
      waits: teams.flatMap(({ players }) =>
        players.filter(({ ticketId }) => isInPeriod(ticketId)).map((seat) => seat.waitSeconds),
      ),
    }))
    .filter(({ waits }) => waits.length > 0);
  return { wait: meanOf(made.flatMap(({ waits }) => waits)), gap: meanOf(made.map(({ gap }) => gap)) };
}

function compare(label: string, queues: { real: Figures; predicted: SimulationSummary }[]): void {
  const matches = whole(pooled(queues.map(({ real }) => real.gap)).count);
  for (const [measure, field] of [
    ["wait", "waitSeconds"],
    ["gap", "ratingGap"],
  ] as const) {
    const real = pooled(queues.map((queue) => queue.real[measure])).mean;
    const predicted = pooled(
      queues.map((queue) => ({ ...queue.real[measure], mean: queue.predicted[field].mean })),
    ).mean;
    const error = predicted / real - 1;
    const worst = Math.max(
      ...queues.map((queue) => Math.abs(queue.predicted[field].mean / queue.real[measure].mean - 1)),
    );
    const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
    report(
      `${label}, mean ${measure} over ${matches} matches`,
      `${predicted.toFixed(1)} predicted, ${real.toFixed(1)} real: ${percent(error)}; worst queue ${percent(worst)}`,
      measure === "wait"
        ? {
            target: `within 10%, of ${LEAST_MEAN_WAIT_SECONDS} s or more`,
            met: Math.abs(error) <= 0.1 && real >= LEAST_MEAN_WAIT_SECONDS,
          }
        : { target: "within 10%", met: Math.abs(error) <= 0.1 },
    );
  }
}

async function predict(url: string, queue: string, game: Game, fromMs: number, toMs: number): Promise<Prediction> {
  const to = toMs === Infinity ? undefined : new Date(toMs).toISOString();
  const source = { kind: "history", from: new Date(fromMs).toISOString(), to };
  const askedAtMs = Date.now();
  const { saved } = await runPreview(url, { queue, draft: game.config, source });
  return { fromMs, toMs, askedAtMs, summary: saved };
}

/** Runs each game in several queues side by side, then previews the unchanged rules on what the queues recorded. */
export async function measureAccuracy(
  url: string,
  { queues, seconds }: { queues: number; seconds: number },
): Promise<void> {
  const plans = GAMES.flatMap((game, index) =>
    Array.from({ length: queues }, (_, copy) => ({
      game,
      queue: `game-${index}-${copy}`,
      seed: index * queues + copy + 1,
    })),
  );
  for (const { queue, game } of plans) await api(url, `PUT /queues/${queue}`, { config: game.config });
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const startMs = Date.now();
  const traffic = Promise.all(
    plans.map((plan) => sendTraffic(url, { ...plan, seconds: seconds + SPARE_SECONDS }, stop.signal)),
  );
  await Promise.race([traffic, delay(seconds * 1000)]);

  const periods = [
    { name: "up to now", fromMs: startMs, toMs: Infinity },
    { name: "the middle half", fromMs: startMs + seconds * 250, toMs: startMs + seconds * 750 },
  ];
  const predictions = await mapFew(plans, 1, ({ queue, game }) =>
    mapFew(periods, 1, ({ fromMs, toMs }) => predict(url, queue, game, fromMs, toMs)),
  ).finally(() => stop.abort());
  const joins = await traffic;
  const matches = await mapFew(plans, 1, ({ queue }) => matchesOf(url, queue));

  for (const game of GAMES) {
    for (const [period, { name }] of periods.entries()) {
      const results = plans.flatMap((plan, index) => {
        const prediction = predictions[index]![period]!;
        if (plan.game !== game) return [];
        return { real: realFigures(matches[index]!, joins[index]!, prediction), predicted: prediction.summary };
      });
      compare(`${game.name}, ${name}`, results);
    }
  }
}
