import type { Clock } from "./clock";
import type { Cluster } from "./cluster";
import type { Database } from "./database";
import type { Log } from "./log";
import type { CreateThrottle } from "./rate-limits";
import type { Secrets } from "./secrets";
import type { Settings } from "./settings";

/** What every feature is handed. Each picks the parts that it needs. */
export interface Platform {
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
}

/** A feature with work in the background. Parts start once the server listens, and stop in the reverse order. */
export interface Part {
  start(): void | Promise<void>;
  stop(): void | Promise<void>;
}
