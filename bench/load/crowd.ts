import { setTimeout as delay } from "node:timers/promises";
import type { Acknowledgement } from "@/client/protocol";
import { api, createPlayers, mapFew } from "./backend";
import { type Client, connect, connectAll, disconnectAll } from "./clients";
import { kibibytes, report, whole } from "./report";
import { type MeasuredServer, type Memory, startBare } from "./servers";

const QUEUE = "crowd";
/** Everybody's rating differs, so nobody ever matches and every pass has the whole crowd to look at. */
const CONFIG = {
  teams: [{ name: "side", count: 2, size: 1 }],
  rules: [{ id: "skill", type: "spread", attribute: "rating", max: 0, weight: 1 }],
  disconnectGraceSeconds: 300,
};
const SETTLE_MS = 10_000;
/** Long enough for the old sockets to close, so that each process needs only one descriptor a player. */
const AWAY_MS = 5000;
const JOINS_AT_ONCE = 200;

/** Socket.IO keeps what the network said in `description`. */
const failureOf = (error: Error & { description?: Error }): string => error.description?.message ?? error.message;

/** How much the server grows for each client that `connectClients` brings. */
async function growth(
  server: MeasuredServer,
  connectClients: () => Promise<Client[]>,
): Promise<Memory & { clients: Client[] }> {
  await delay(SETTLE_MS / 2);
  const before = await server.memory();
  const clients = await connectClients();
  await delay(SETTLE_MS);
  const after = await server.memory();
  const each = (kind: keyof Memory): number => (after[kind] - before[kind]) / clients.length;
  return { clients, rss: each("rss"), heapUsed: each("heapUsed") };
}

async function bareGrowth(count: number): Promise<Memory> {
  const server = await startBare();
  try {
    const { clients, ...memory } = await growth(server, () => connectAll(server.url, Array<string>(count).fill("")));
    disconnectAll(clients);
    return memory;
  } finally {
    await server.stop();
  }
}

export async function measureCrowd(start: () => Promise<MeasuredServer>, count: number): Promise<void> {
  const bare = await bareGrowth(count);
  const preparing = await start();
  await api(preparing.url, `PUT /queues/${QUEUE}`, { config: CONFIG });
  const players = await createPlayers(preparing.url, count, (index) => ({ ratings: { [QUEUE]: { rating: index } } }));
  // A fresh process, or the memory that creating players took would hide what the connections take.
  await preparing.stop();
  const server = await start();

  const { clients, ...own } = await growth(server, async () => {
    const connected = await connectAll(
      server.url,
      players.map(({ token }) => token),
    );
    await mapFew(connected, JOINS_AT_ONCE, async ({ socket }) => {
      const answer = (await socket.emitWithAck("queue:join", { queue: QUEUE })) as Acknowledgement;
      if (!answer.ok) throw new Error(answer.error.message);
    });
    return connected;
  });
  for (const kind of ["rss", "heapUsed"] as const) {
    const ratio = own[kind] / bare[kind];
    report(
      `${whole(count)} connected and queued: ${kind} a connection`,
      `${kibibytes(own[kind])} KiB against ${kibibytes(bare[kind])} bare: ${ratio.toFixed(2)} times`,
      { target: "3 times or less", met: ratio <= 3 },
    );
  }

  const tickets = clients.map(({ state }) => state?.ticket?.id);
  disconnectAll(clients);
  await delay(AWAY_MS);
  const startedAt = performance.now();
  const outcomes = await Promise.allSettled(clients.map(connect));
  const seconds = (performance.now() - startedAt) / 1000;
  const served = clients.filter(
    ({ state }, index) =>
      outcomes[index]?.status === "fulfilled" && state?.ticket && state.ticket.id === tickets[index],
  ).length;
  const reasons = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? failureOf(outcome.reason) : []));
  if (reasons.length > 0) console.error(`Not served: ${[...new Set(reasons)].join("; ")}`);
  report("All reconnecting at once", `${whole(served)} back with their ticket in ${seconds.toFixed(1)} s`, {
    target: "all",
    met: served === count,
  });
  disconnectAll(clients);
  await server.stop();
}
