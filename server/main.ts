import { once } from "node:events";
import { createServer, type RequestListener, type Server as HttpServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createHttpHandler } from "./api/http";
import type { Services } from "./api/services";
import { attachSockets } from "./api/sockets";
import { createAccounts } from "./features/accounts";
import { PlayerTokens } from "./features/accounts/player-tokens";
import { createBackOffice } from "./features/back-office";
import { createBots } from "./features/bots";
import { createChannels } from "./features/channels";
import type { Foundation, Part } from "./features/foundation";
import { createInsights } from "./features/insights";
import { Lifecycle } from "./features/lifecycle/lifecycle";
import { Matches } from "./features/matches/matches";
import { Matchmaking } from "./features/matchmaking/matchmaking";
import { Sweeper } from "./features/matchmaking/sweeper";
import { Moderation } from "./features/moderation/moderation";
import { createOperations } from "./features/operations";
import { Parties } from "./features/parties/parties";
import { Connections } from "./features/players/connections";
import { Players } from "./features/players/players";
import { QueueCatalog } from "./features/queues/catalog";
import { Queues } from "./features/queues/queues";
import { createSessions } from "./features/sessions";
import { joinTokenSigner } from "./features/sessions/join-tokens";
import { Tickets } from "./features/tickets/tickets";
import { createWebhooks } from "./features/webhooks";
import { type Clock, systemClock } from "./platform/clock";
import { joinCluster } from "./platform/cluster";
import type { Database } from "./platform/database";
import type { Log } from "./platform/log";
import type { Pages } from "./platform/pages";
import { throttles } from "./platform/rate-limits";
import { loadSecrets } from "./platform/secrets";
import type { Settings } from "./platform/settings";

export interface ServerOptions {
  settings: Settings;
  log: Log;
  /** Migrated already. */
  database: Database;
  clock?: Clock;
  /** Without them, only the API and sockets are served. */
  pages?: Pages;
  demo?: boolean;
}

export interface RunningServer {
  url: string;
  /** The one-time link that creates the first admin; null once there is one. */
  setupLink: string | null;
  services: Services;
  /** Finishes what is under way, then stops. The database and the pages are the caller's to close. */
  close(): Promise<void>;
}

/** How long a shutdown waits for requests that are under way. */
const DRAIN_MS = 5000;

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { settings, log, database, pages, clock = systemClock, demo = false } = options;
  /** How to undo each step of the start, in the order of the steps. */
  const undo: (() => unknown)[] = [];
  const close = async (): Promise<void> => {
    for (const step of undo.splice(0).reverse()) await step();
  };
  try {
    const cluster = await joinCluster({ settings, database, log });
    undo.push(() => cluster.close());
    const secrets = await loadSecrets({ settings, database });

    // The port is needed to build the rest, and with PORT=0 it is known only once the server listens.
    let handle: RequestListener = (_, response) => response.writeHead(503, { "retry-after": "1" }).end();
    const http = createServer((request, response) => handle(request, response));
    const localUrl = await listen(http, settings);
    undo.push(() => void http.close().closeAllConnections());

    const publicUrl = settings.publicUrl ?? localUrl;
    const createThrottle = throttles(settings, cluster);
    const services = assemble(
      { settings, secrets, log, clock, database, cluster, createThrottle, publicUrl, localUrl },
      demo,
    );
    const start = async (...parts: Part[]): Promise<void> => {
      for (const part of parts) {
        undo.push(() => part.stop());
        await part.start();
      }
    };
    undo.push(() => services.lifecycle.drain());
    await services.queues.createStarters();
    const { accounts, channels, webhooks, sessions, insights, operations, sweeper, matchmaking, bots } = services;
    await start(
      accounts,
      channels,
      webhooks,
      sessions,
      insights,
      createBackOffice(services),
      operations,
      sweeper,
      matchmaking,
    );

    handle = createHttpHandler(services, pages);
    const sockets = attachSockets(http, services);
    operations.watchSockets(sockets.io);
    http.on("upgrade", (request, socket, head) => {
      if (pages && request.url?.startsWith("/_next/")) pages.upgrade(request, socket, head);
      else if (!request.url?.startsWith("/socket.io/")) socket.destroy();
    });
    undo.push(() => Promise.all([stopListening(http), sockets.close()]));
    await start(bots);
    return { url: publicUrl, setupLink: await accounts.setupLink(), services, close };
  } catch (error) {
    await close();
    throw error;
  }
}

type Platform = Pick<
  Foundation,
  "settings" | "secrets" | "log" | "clock" | "database" | "cluster" | "createThrottle" | "publicUrl" | "localUrl"
>;

function assemble(platform: Platform, demo: boolean): Services {
  const { database, cluster, clock, log, secrets } = platform;
  const catalog = new QueueCatalog();
  const lifecycle = new Lifecycle({ database, queues: catalog, clock, log });
  const signJoinToken = joinTokenSigner(secrets);
  const queues = new Queues({ database, catalog, cluster, clock });
  const foundation: Foundation = {
    ...platform,
    lifecycle,
    catalog,
    queues,
    players: new Players(lifecycle, database, signJoinToken),
    tokens: new PlayerTokens(secrets.tokenSecret, clock),
    tickets: new Tickets(lifecycle, database),
    matches: new Matches(lifecycle, database),
    parties: new Parties(lifecycle),
    moderation: new Moderation(lifecycle),
    matchmaking: new Matchmaking({ database, lifecycle, catalog, queues, cluster, clock, log }),
  };
  const channels = createChannels(foundation);
  const webhooks = createWebhooks(foundation);
  return {
    ...foundation,
    connections: new Connections(lifecycle, cluster.nodeId, signJoinToken),
    sweeper: new Sweeper(foundation),
    accounts: createAccounts(foundation),
    channels,
    webhooks,
    sessions: createSessions(foundation),
    insights: createInsights({ ...foundation, channels, webhooks }),
    bots: createBots({ ...foundation, demo }),
    operations: createOperations(foundation),
  };
}

/** Resolves to the address at which this machine reaches the server. */
async function listen(http: HttpServer, { host, port }: Settings): Promise<string> {
  // A long backlog lets thousands of clients reconnect at once.
  await once(http.listen({ host, port, backlog: 4096 }), "listening");
  const reachable = { "0.0.0.0": "127.0.0.1", "::": "::1" }[host] ?? host;
  return `http://${reachable.includes(":") ? `[${reachable}]` : reachable}:${(http.address() as AddressInfo).port}`;
}

async function stopListening(http: HttpServer): Promise<void> {
  const closed = once(http.close(), "close", { signal: AbortSignal.timeout(DRAIN_MS) });
  const idle = setInterval(() => http.closeIdleConnections(), 50);
  await closed.catch(() => {}).finally(() => clearInterval(idle));
}
