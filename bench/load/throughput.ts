import { setTimeout as delay } from "node:timers/promises";
import { PASS_INTERVAL_MS } from "@/server/core/simulation/pass-interval";
import { api, createPlayers } from "./backend";
import { type Client, connect, connectAll, disconnectAll } from "./clients";
import { JOURNEY_CONFIG, JOURNEY_QUEUE, Journeys } from "./journeys";
import { mebibytes, report, whole } from "./report";
import { type MeasuredServer, type Memory, startBare } from "./servers";

const WARM_UP_SECONDS = 10;
const RAMP_SECONDS = 2;
const ROUNDS = 5;
const COMMANDS_PER_JOURNEY = 3;
/** In a soak, one journey in this many starts on a new connection. */
const RECONNECT_EVERY = 20;
const SOAK_SAMPLES = 10;

export interface ThroughputOptions {
  clients: number;
  seconds: number;
  soakMinutes: number;
}

async function perSecond(count: () => number, run: Promise<unknown>): Promise<number> {
  const [before, startedAt] = [count(), performance.now()];
  await run;
  return ((count() - before) * 1000) / (performance.now() - startedAt);
}

/** Each client asks again as soon as it is answered. */
async function bareRound(clients: readonly Client[], warmUpSeconds: number, seconds: number): Promise<number> {
  let [acknowledged, asking] = [0, true];
  const keepAsking = ({ socket }: Client): Promise<void> =>
    new Promise((resolve) => {
      const ask = (): void =>
        void socket.emit("queue:join", { queue: JOURNEY_QUEUE }, () => (acknowledged++, asking ? ask() : resolve()));
      ask();
    });
  const stopped = Promise.all(clients.map(keepAsking));
  await delay(warmUpSeconds * 1000);
  const rate = await perSecond(() => acknowledged, delay(seconds * 1000));
  asking = false;
  await stopped;
  return rate;
}

async function journeyRound(journeys: Journeys, warmUpSeconds: number, seconds: number): Promise<number> {
  await journeys.runFlatOut(warmUpSeconds);
  const rate = await perSecond(() => journeys.acknowledged, journeys.runFlatOut(seconds));
  await journeys.finish();
  return rate;
}

/** The two servers take turns, so that a machine whose speed drifts slows both alike. */
async function compareWithBare(journeys: Journeys, options: ThroughputOptions): Promise<{ own: number; bare: number }> {
  const server = await startBare();
  try {
    const clients = await connectAll(server.url, Array<string>(options.clients).fill(""));
    const rates = { own: 0, bare: 0 };
    for (let round = 0; round < ROUNDS; round++) {
      const timing = [round === 0 ? WARM_UP_SECONDS : RAMP_SECONDS, options.seconds / ROUNDS] as const;
      rates.bare += (await bareRound(clients, ...timing)) / ROUNDS;
      rates.own += (await journeyRound(journeys, ...timing)) / ROUNDS;
    }
    disconnectAll(clients);
    return rates;
  } finally {
    await server.stop();
  }
}

export async function measureThroughput(
  start: () => Promise<MeasuredServer>,
  options: ThroughputOptions,
): Promise<void> {
  const server = await start();
  await api(server.url, `PUT /queues/${JOURNEY_QUEUE}`, { config: JOURNEY_CONFIG });
  const profileOf = (index: number): object => ({
    ratings: { [JOURNEY_QUEUE]: { rating: 1000 + ((index * 37) % 1000) } },
  });
  const players = await createPlayers(server.url, options.clients, profileOf);
  const clients = await connectAll(
    server.url,
    players.map(({ token }) => token),
  );
  const journeys = new Journeys(clients);

  const { own: rate, bare: bareRate } = await compareWithBare(journeys, options);
  const journeyRate = rate / COMMANDS_PER_JOURNEY;
  report(
    "Acknowledged commands a second",
    `${whole(rate)} (${whole(journeyRate)} journeys) against ${whole(bareRate)} bare: ${(rate / bareRate).toFixed(3)}`,
    { target: "0.2 or more", met: rate / bareRate >= 0.2 },
  );

  const half = journeyRate / 2;
  await journeys.runPaced(half, WARM_UP_SECONDS / 2);
  journeys.promptMs = [];
  await journeys.runPaced(half, options.seconds);
  const sorted = journeys.promptMs.toSorted((a, b) => a - b);
  const [p50, p99] = [0.5, 0.99].map((share) => sorted[Math.floor(sorted.length * share)] ?? NaN) as [number, number];
  report(
    `Second join to ready check, at ${whole(half)} journeys a second`,
    `p50 ${whole(p50)} ms, p99 ${whole(p99)} ms`,
    {
      target: `p99 of ${2 * PASS_INTERVAL_MS} ms or less`,
      met: p99 <= 2 * PASS_INTERVAL_MS,
    },
  );

  if (options.soakMinutes > 0) await soak(server, journeys, { perSecond: half, minutes: options.soakMinutes });
  report("Refused commands", String(journeys.refused), { target: "0", met: journeys.refused === 0 });
  disconnectAll(clients);
  await server.stop();
}

async function soak(
  server: MeasuredServer,
  journeys: Journeys,
  pace: { perSecond: number; minutes: number },
): Promise<void> {
  let joins = 0;
  const sometimesReconnect = async (client: Client): Promise<void> => {
    if (++joins % RECONNECT_EVERY > 0) return;
    client.socket.disconnect();
    await connect(client);
  };
  const samples: Memory[] = [];
  const completedBefore = journeys.completed;
  for (let sample = 0; sample < SOAK_SAMPLES; sample++) {
    await journeys.runPaced(pace.perSecond, (pace.minutes * 60) / SOAK_SAMPLES, sometimesReconnect);
    journeys.promptMs = [];
    samples.push(await server.memory());
  }
  const label = `Soak of ${pace.minutes} minutes, ${whole(journeys.completed - completedBefore)} journeys`;
  for (const kind of ["heapUsed", "rss"] as const) {
    const values = samples.map((sample) => sample[kind]);
    const mean = (part: number[]): number => part.reduce((sum, value) => sum + value, 0) / part.length;
    const growth = mean(values.slice(-3)) / mean(values.slice(1, 4));
    report(`${label}: ${kind} in MiB`, `${values.map(mebibytes).join(", ")}: ${growth.toFixed(2)} times`, {
      target: "the last three at most 1.1 times the second to fourth",
      met: growth <= 1.1,
    });
  }
}
