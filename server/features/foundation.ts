import type { Clock } from "@/server/platform/clock";
import type { Cluster } from "@/server/platform/cluster";
import type { Database } from "@/server/platform/database";
import type { Log } from "@/server/platform/log";
import type { CreateThrottle } from "@/server/platform/rate-limits";
import type { Secrets } from "@/server/platform/secrets";
import type { Settings } from "@/server/platform/settings";
import type { PlayerTokens } from "./accounts/player-tokens";
import type { Lifecycle } from "./lifecycle/lifecycle";
import type { Matches } from "./matches/matches";
import type { Matchmaking } from "./matchmaking/matchmaking";
import type { Moderation } from "./moderation/moderation";
import type { Parties } from "./parties/parties";
import type { Players } from "./players/players";
import type { QueueCatalog } from "./queues/catalog";
import type { Queues } from "./queues/queues";
import type { Tickets } from "./tickets/tickets";

/** The platform and matchmaking itself: what the other features are built on. Each picks the parts that it needs. */
export interface Foundation {
  settings: Settings;
  secrets: Secrets;
  log: Log;
  clock: Clock;
  database: Database;
  cluster: Cluster;
  createThrottle: CreateThrottle;
  /** The address that people use: PUBLIC_URL, else `localUrl`. */
  publicUrl: string;
  /** The address at which this process reaches itself. */
  localUrl: string;

  lifecycle: Lifecycle;
  catalog: QueueCatalog;
  queues: Queues;
  players: Players;
  tokens: PlayerTokens;
  tickets: Tickets;
  matches: Matches;
  parties: Parties;
  moderation: Moderation;
  matchmaking: Matchmaking;
}

/** A feature with work in the background. Parts start once the server listens, and stop in the reverse order. */
export interface Part {
  start(): void | Promise<void>;
  stop(): void | Promise<void>;
}
