import { once } from "node:events";
import { createServer, type RequestListener, type Server as HttpServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createHttpHandler } from "./api/http";
import { Realtime } from "./api/realtime";
import type { Services } from "./api/services";
import { attachSocketIo } from "./api/transports/socket-io";
import { createAccounts } from "./features/accounts";
import { dropErasedAccounts } from "./features/accounts/player-accounts";
import { createBots } from "./features/bots";
import { createChannels } from "./features/channels";
import { createInsights } from "./features/insights";
import { recordPlayEvents } from "./features/insights/events";
import { Matcher } from "./features/matcher/matcher";
import { measureMatcher } from "./features/matcher/metrics";
import { Moderation } from "./features/moderation/moderation";
import { dropOldReports } from "./features/moderation/reports";
import { Sweeper } from "./features/play/deadlines/sweeper";
import type { Foundation } from "./features/play/foundation";
import { Matches } from "./features/play/matches/matches";
import { measurePlay } from "./features/play/metrics";
import { Parties } from "./features/play/parties/parties";
import { announceRevocations, Connections } from "./features/play/players/connections";
import { PlayerTokens } from "./features/play/players/player-tokens";
import { Players } from "./features/play/players/players";
import { dropOldPlay } from "./features/play/retention";
import { Store } from "./features/play/store/store";
import { Tickets } from "./features/play/tickets/tickets";
import { dropOldImports } from "./features/players/imports/imports";
import { createPlayerJobs } from "./features/players/jobs";
import { QueueCatalog } from "./features/queues/catalog";
import { Queues } from "./features/queues/queues";
import { createSessions } from "./features/sessions";
import { joinTokenSigner } from "./features/sessions/join-tokens";
import { createWebhooks } from "./features/webhooks";
import { type Clock, systemClock } from "./platform/clock";
import { joinCluster } from "./platform/cluster";
import type { Database } from "./platform/database";
import type { Log } from "./platform/log";
import type { Pages } from "./platform/pages";
import type { Part, Platform } from "./platform/platform";
import { createPrometheus } from "./platform/prometheus";
import { throttles } from "./platform/rate-limits";
import { createRetention } from "./platform/retention";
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
/** Above the 60 s of common balancers. If we closed an idle connection first, a request just sent on it would fail. */
const KEEP_ALIVE_MS = 75_000;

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
    undo.push(() => services.store.drain());
    await services.queues.createStarters();
    const { accounts, channels, webhooks, sessions, insights, retention, sweeper, matcher, bots } = services;
    const playerJobs = createPlayerJobs(services);
    await start(accounts, channels, webhooks, sessions, insights, playerJobs, retention, sweeper, matcher);

    handle = createHttpHandler(services, pages);
    const realtime = new Realtime(services);
    const closeSocketIo = attachSocketIo(http, realtime, services);
    http.on("upgrade", (request, socket, head) => {
      if (pages && request.url?.startsWith("/_next/")) pages.upgrade(request, socket, head);
      else if (!request.url?.startsWith("/socket.io/")) socket.destroy();
    });
    undo.push(() => Promise.all([stopListening(http), realtime.drain().then(closeSocketIo)]));
    await start(bots);
    return { url: publicUrl, setupLink: await accounts.setupLink(), services, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function assemble(platform: Platform, demo: boolean): Services {
  const { database, cluster, clock, log, secrets } = platform;
  const catalog = new QueueCatalog(log);
  const store = new Store({ database, queues: catalog, clock, log, demo });
  const signJoinToken = joinTokenSigner(secrets);
  const queues = new Queues({ database, catalog, cluster, clock });
  const foundation: Foundation = {
    ...platform,
    store,
    catalog,
    queues,
    players: new Players(store, database, signJoinToken),
    tokens: new PlayerTokens(secrets.tokenSecret, clock),
    tickets: new Tickets(store, database),
    matches: new Matches(store, database),
    parties: new Parties(store),
  };
  const connections = new Connections(store, cluster.nodeId, signJoinToken);
  const matcher = new Matcher(foundation);
  const accounts = createAccounts(foundation);
  const channels = createChannels(foundation);
  const webhooks = createWebhooks(foundation);
  const sessions = createSessions(foundation);
  const insights = createInsights({ ...foundation, matcher, channels, webhooks });
  const prometheus = createPrometheus(database);
  measureMatcher(prometheus, matcher, catalog);

  // What follows a batch of commands, in this order: first inside its transaction, then again after its commit.
  store.listen(
    matcher.listener, // After: tells the queues' owners which tickets changed.
    channels.listener, // Inside: drops what leavers held. After: tells subscribers.
    webhooks.listener, // Inside: queues deliveries. After: wakes their sender.
    dropErasedAccounts, // Inside.
    sessions.listener, // Inside: queues calls to allocators. After: wakes their sender.
    recordPlayEvents, // Inside.
    measurePlay(prometheus), // After.
    connections.listener, // After: pushes players' states.
    announceRevocations(cluster), // After.
  );

  const retention = createRetention(platform, {
    play: () => dropOldPlay(foundation),
    channels: () => channels.upkeep.clearUp(),
    accounts: accounts.dropOld,
    sessions: sessions.dropOld,
    webhooks: webhooks.dropOld,
    insights: insights.dropOld,
    reports: () => dropOldReports(foundation),
    imports: () => dropOldImports(foundation),
  });
  return {
    ...foundation,
    ...{ connections, matcher, accounts, channels, webhooks, sessions, insights, prometheus, retention },
    sweeper: new Sweeper(foundation),
    moderation: new Moderation(store),
    bots: createBots({ ...foundation, demo }),
  };
}

/** Resolves to the address at which this machine reaches the server. */
async function listen(http: HttpServer, { host, port }: Settings): Promise<string> {
  http.keepAliveTimeout = KEEP_ALIVE_MS;
  // This limit is the one that closes a connection that a balancer has opened ahead of its first request.
  http.headersTimeout = KEEP_ALIVE_MS + 1000;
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
