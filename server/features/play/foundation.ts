import type { QueueCatalog } from "@/server/features/queues/catalog";
import type { Queues } from "@/server/features/queues/queues";
import type { Platform } from "@/server/platform/platform";
import type { Matches } from "./matches/matches";
import type { Parties } from "./parties/parties";
import type { PlayerTokens } from "./players/player-tokens";
import type { Players } from "./players/players";
import type { Store } from "./store/store";
import type { Tickets } from "./tickets/tickets";

/** The platform, the queues and play: what the other features are built on. Each picks the parts that it needs. */
export interface Foundation extends Platform {
  store: Store;
  catalog: QueueCatalog;
  queues: Queues;
  players: Players;
  tokens: PlayerTokens;
  tickets: Tickets;
  matches: Matches;
  parties: Parties;
}
