import { setTimeout as delay } from "node:timers/promises";
import { runRemotely } from "@/server/features/bots/remote-run";
import { API_KEY } from "../load/backend";
import { report } from "../load/report";
import { api } from "./api";
import { runPreview } from "./run-preview";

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

function play(url: string, bots: number, signal: AbortSignal): Promise<unknown> {
  const habits = { seed: 1, acceptRate: 1, matchSeconds: 5 };
  return runRemotely({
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

/** Since the last call. prom-client samples with a 10 ms timer, whose own period is part of the figure. */
async function eventLoopDelayMs(url: string): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${API_KEY}` } })).text();
  return Number(/^nodejs_eventloop_lag_p99_seconds (\S+)/m.exec(metrics)?.[1]) * 1000;
}

export async function measureEventLoop(url: string, bots: number): Promise<void> {
  await api(url, `PUT /queues/${QUEUE}`, { config: CONFIG });
  const stop = new AbortController();
  const playing = play(url, bots, stop.signal);
  await delay(5000);
  await eventLoopDelayMs(url);
  const withoutMs = await delay(10_000).then(() => eventLoopDelayMs(url));
  const sweep = { rule: "skill", field: "max", values: [20, 30] };
  await runPreview(url, {
    queue: QUEUE,
    draft: CONFIG,
    source: { kind: "generated", players: 72_000, perSecond: 20 },
    sweep,
  });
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
}
