import type { Accounts } from "@/server/features/accounts";
import type { Bots } from "@/server/features/bots";
import type { Channels } from "@/server/features/channels";
import type { Foundation } from "@/server/features/foundation";
import type { Insights } from "@/server/features/insights";
import type { Sweeper } from "@/server/features/matchmaking/sweeper";
import type { Operations } from "@/server/features/operations";
import type { Connections } from "@/server/features/players/connections";
import type { Sessions } from "@/server/features/sessions";
import type { Webhooks } from "@/server/features/webhooks";

/** Everything that routes and socket handlers delegate to. */
export interface Services extends Foundation {
  connections: Connections;
  sweeper: Sweeper;
  accounts: Accounts;
  channels: Channels;
  sessions: Sessions;
  webhooks: Webhooks;
  insights: Insights;
  bots: Bots;
  operations: Operations;
}
