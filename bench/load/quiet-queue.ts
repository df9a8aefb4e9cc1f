import { setTimeout as delay } from "node:timers/promises";
import type { Acknowledgement, PlayerState } from "@/client/protocol";
import { api, createPlayers } from "./backend";
import { type Client, connectAll, disconnectAll } from "./clients";
import { JOURNEY_CONFIG, JOURNEY_QUEUE } from "./journeys";
import { report } from "./report";
import type { MeasuredServer } from "./servers";

const TIMEOUT_MS = 30_000;
const MOST_TIMES = 5;

const ROUNDS = [
  { label: "warm-up", pairs: 30, pauseMs: 0 },
  { label: "pair after pair", pairs: 200, pauseMs: 0 },
  // No multiple of the timer's interval, so that joins fall at all points between two of its passes.
  { label: "a pair every 0.6 s", pairs: 30, pauseMs: 610 },
];

/** Compares the time from a pair's second join to its ready check with the time that a join's acknowledgement takes. */
export async function measureQuietQueue(start: () => Promise<MeasuredServer>): Promise<void> {
  const { url } = await start();
  // The ready checks stay open, so that nothing but joins and passes happens.
  await api(url, `PUT /queues/${JOURNEY_QUEUE}`, { config: { ...JOURNEY_CONFIG, readyCheck: { seconds: 120 } } });
  const players = await createPlayers(url, 2 * ROUNDS.reduce((sum, { pairs }) => sum + pairs, 0), () => ({}));
  const clients = await connectAll(
    url,
    players.map(({ token }) => token),
  );
  const unused = [...clients];
  try {
    for (const { label, pairs, pauseMs } of ROUNDS) {
      const acknowledgedMs: number[] = [];
      const promptedMs: number[] = [];
      for (let pair = 0; pair < pairs; pair++) {
        const [first, second] = unused.splice(0, 2) as [Client, Client];
        acknowledgedMs.push(await join(first));
        const prompted = Promise.all([readyCheck(first), readyCheck(second)]);
        const joinedAt = performance.now();
        acknowledgedMs.push(await join(second));
        promptedMs.push(Math.max(...(await prompted)) - joinedAt);
        if (pauseMs > 0) await delay(pauseMs);
      }
      if (label === "warm-up") continue;
      const [prompt, acknowledgement] = [median(promptedMs), median(acknowledgedMs)];
      const times = prompt / acknowledgement;
      report(
        `Second join to ready check on a quiet queue, ${label}`,
        `median ${prompt.toFixed(1)} ms against ${acknowledgement.toFixed(1)} ms for a join: ${times.toFixed(1)} times`,
        { target: `${MOST_TIMES} times or less`, met: times <= MOST_TIMES },
      );
    }
  } finally {
    disconnectAll(clients);
  }
}

/** Resolves to how long the acknowledgement took. */
async function join({ socket }: Client): Promise<number> {
  const sentAt = performance.now();
  const answer: Acknowledgement = await socket.timeout(TIMEOUT_MS).emitWithAck("queue:join", { queue: JOURNEY_QUEUE });
  if (!answer.ok) throw new Error(`A join was refused: ${answer.error.message}`);
  return performance.now() - sentAt;
}

/** Resolves to when the ready check came. */
function readyCheck({ socket }: Client): Promise<number> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("No ready check came.")), TIMEOUT_MS);
    socket.on("state", ({ status }: PlayerState) => {
      if (status !== "ready_check") return;
      clearTimeout(timer);
      resolve(performance.now());
    });
  });
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}
