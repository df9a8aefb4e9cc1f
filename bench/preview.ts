import { setTimeout as delay } from "node:timers/promises";
import { Command } from "commander";
import type { Page } from "@/server/core/page";
import { visit } from "@/server/features/bots/visit";
import type { MatchView } from "@/server/features/matches/match-view";
import type { PreviewResult } from "@/server/features/previews/job";
import type { Preview } from "@/server/features/previews/previews";
import { api, API_KEY, mapFew } from "./load/backend";
import { report, whole } from "./load/report";
import { withProduct } from "./load/servers";

const QUEUE = "preview";
const CONFIG = {
  teams: [{ name: "side", count: 2, size: 1 }],
  attributes: { playStyle: { type: "choice", values: ["casual", "competitive"], source: "player" } },
  rules: [
    {
      id: "skill",
      type: "spread",
      attribute: "rating",
      max: 40,
      weight: 1,
      expand: [
        { afterSeconds: 3, max: 100 },
        { afterSeconds: 8, max: 400 },
      ],
    },
    { id: "ping", type: "latency", max: 80, expand: [{ afterSeconds: 5, max: 200 }] },
    { id: "style", type: "same", attribute: "playStyle", expand: [{ afterSeconds: 6, enabled: false }] },
  ],
};
const POLL_MS = 250;

const { bots, seconds } = new Command("bench:preview")
  .description("Compares a preview of unchanged rules with what really happened, and times the event loop during one.")
  .option("--bots <count>", "how many bots", Number, 200)
  .option("--seconds <count>", "how long they play", Number, 90)
  .parse()
  .opts<{ bots: number; seconds: number }>();

function play(url: string, signal: AbortSignal): Promise<unknown> {
  const habits = { seed: 1, acceptRate: 1, matchSeconds: 5 };
  return visit({
    url,
    key: API_KEY,
    queue: QUEUE,
    count: bots,
    ...habits,
    signal,
    onTally() {},
    onWarning: console.error,
  });
}

async function preview(url: string, request: object): Promise<PreviewResult> {
  let state = await api<Preview>(url, "POST /previews", { queue: QUEUE, draft: CONFIG, ...request });
  while (state.status === "running")
    state = await delay(POLL_MS).then(() => api<Preview>(url, `GET /previews/${state.id}`));
  if (!state.result) throw new Error(state.error?.message);
  return state.result;
}

async function realMatches(url: string): Promise<MatchView[]> {
  const listed: { id: string }[] = [];
  for (let cursor: string | null = ""; cursor !== null;) {
    const page: Page<{ id: string }> = await api(
      url,
      `GET /matches?queue=${QUEUE}&limit=200${cursor && `&cursor=${encodeURIComponent(cursor)}`}`,
    );
    listed.push(...page.items);
    cursor = page.nextCursor;
  }
  return mapFew(listed, 10, ({ id }) => api<MatchView>(url, `GET /matches/${id}`));
}

/** Since the last call. prom-client samples with a 10 ms timer, whose own period is part of the figure. */
async function eventLoopDelayMs(url: string): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${API_KEY}` } })).text();
  return Number(/^nodejs_eventloop_lag_p99_seconds (\S+)/m.exec(metrics)?.[1]) * 1000;
}

await withProduct(undefined, async (start) => {
  const { url } = await start();
  await api(url, `PUT /queues/${QUEUE}`, { config: CONFIG });
  const source = { kind: "history", from: new Date().toISOString() };
  await play(url, AbortSignal.timeout(seconds * 1000));
  const matches = await realMatches(url);
  const { saved } = await preview(url, { source });
  const mean = (of: (match: MatchView) => number): number =>
    matches.reduce((sum, match) => sum + of(match), 0) / matches.length;
  for (const [name, real, predicted] of [
    ["wait in seconds", mean(({ quality }) => quality.meanWaitSeconds), saved.waitSeconds.mean],
    ["rating gap", mean(({ quality }) => quality.ratingGap), saved.ratingGap.mean],
  ] as const) {
    const error = predicted / real - 1;
    const figure = `${predicted.toFixed(2)} predicted, ${real.toFixed(2)} real: ${(error * 100).toFixed(1)}%`;
    report(`Mean ${name} over ${whole(matches.length)} matches`, figure, {
      target: "within 10%",
      met: Math.abs(error) <= 0.1,
    });
  }

  const stop = new AbortController();
  const playing = play(url, stop.signal);
  await delay(5000);
  await eventLoopDelayMs(url);
  const withoutMs = await delay(10_000).then(() => eventLoopDelayMs(url));
  const sweep = { rule: "skill", field: "max", values: [20, 30] };
  await preview(url, { source: { kind: "generated", players: 72_000, perSecond: 20 }, sweep });
  const withMs = await eventLoopDelayMs(url);
  stop.abort();
  await playing;
  report(
    "p99 event-loop delay with bots playing",
    `${withMs.toFixed(1)} ms during a preview, ${withoutMs.toFixed(1)} ms without`,
    {
      target: "50 ms or less",
      met: withMs <= 50,
    },
  );
});
