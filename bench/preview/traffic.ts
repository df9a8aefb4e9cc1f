import { setTimeout as delay } from "node:timers/promises";
import { parseQueueConfig, type QueueConfigInput } from "@/server/core/queue-config";
import { generatePopulation } from "@/server/core/simulation/population";
import { Random } from "@/server/core/random";
import type { Arrival } from "@/server/core/simulation/types";
import { api } from "./api";

export interface Game {
  name: string;
  /** Players a second, in each of its queues. */
  perSecond: number;
  config: QueueConfigInput;
}

type Rule = NonNullable<QueueConfigInput["rules"]>[number];

const skill = (max: number): Rule => ({
  id: "skill",
  type: "spread",
  attribute: "rating",
  max,
  weight: 1,
  expand: [
    { afterSeconds: 15, max: max * 2 },
    { afterSeconds: 30, max: max * 4 },
    { afterSeconds: 60, max: max * 8 },
  ],
});
const ping: Rule = { id: "ping", type: "latency", max: 80, expand: [{ afterSeconds: 20, max: 200 }] };
const balance: Rule = { id: "balance", type: "teamBalance", attribute: "rating", max: 100, weight: 1 };
const duel = { teams: [{ name: "side", count: 2, size: 1 }], readyCheck: false } as const satisfies QueueConfigInput;

export const GAMES: Game[] = [
  { name: "Duels, widening", perSecond: 1, config: { ...duel, rules: [skill(25), ping] } },
  {
    name: "Duels, widening and patience 1",
    perSecond: 1,
    config: { ...duel, rules: [skill(100), ping], patience: { pointsPerSecond: 1 } },
  },
  {
    name: "5v5 with parties, widening and patience 10",
    perSecond: 1.5,
    config: {
      teams: [{ name: "team", count: 2, size: 5 }],
      readyCheck: false,
      rules: [skill(200), balance],
      patience: { pointsPerSecond: 10 },
    },
  },
];

/** A player gives up after the least and a random further time. */
const GIVE_UP_SECONDS = { least: 30, meanFurther: 240 };

async function arrive(url: string, queue: string, { players }: Arrival): Promise<{ id: string; since: string }> {
  const entrants = players.map(({ id, latencies }) => ({ id: `${queue}-${id}`, latencies }));
  for (const [index, { id }] of entrants.entries())
    await api(url, `PUT /players/${id}`, { ratings: { [queue]: { rating: players[index]!.rating } } });
  return api(url, "POST /tickets", { queue, players: entrants });
}

async function giveUp(url: string, ticketId: string): Promise<void> {
  if ((await api<{ status: string }>(url, `GET /tickets/${ticketId}`)).status !== "waiting") return;
  await api(url, `DELETE /tickets/${ticketId}`).catch((error: Error) => {
    // It may have been matched in between.
    if (!error.message.includes("answered 409")) throw error;
  });
}

/** Sends new players at random moments, until `signal` aborts. Resolves to when each ticket joined, by its id. */
export async function sendTraffic(
  url: string,
  { queue, game, seed, seconds }: { queue: string; game: Game; seed: number; seconds: number },
  signal: AbortSignal,
): Promise<Map<string, number>> {
  const { config, perSecond } = game;
  const arrivals = generatePopulation(parseQueueConfig(config), {
    players: Math.ceil(seconds * perSecond),
    perSecond,
    seed,
  });
  const random = new Random(-seed);
  const joinedAtMs = new Map<string, number>();
  const isStillOnAfter = (ms: number): Promise<boolean> => delay(ms, true, { signal }).catch(() => false);
  await Promise.all(
    arrivals.map(async (arrival) => {
      const staysSeconds = GIVE_UP_SECONDS.least + random.exponential(GIVE_UP_SECONDS.meanFurther);
      if (!(await isStillOnAfter(arrival.sinceMs))) return;
      const { id, since } = await arrive(url, queue, arrival);
      joinedAtMs.set(id, Date.parse(since));
      if (await isStillOnAfter(staysSeconds * 1000)) await giveUp(url, id);
    }),
  );
  return joinedAtMs;
}
