import type { Accounts } from "@/server/features/accounts";
import type { Bots } from "@/server/features/bots";
import type { Channels } from "@/server/features/channels";
import type { Insights } from "@/server/features/insights";
import type { Matcher } from "@/server/features/matcher/matcher";
import type { Moderation } from "@/server/features/moderation/moderation";
import type { Sweeper } from "@/server/features/play/deadlines/sweeper";
import type { Foundation } from "@/server/features/play/foundation";
import type { Connections } from "@/server/features/play/players/connections";
import type { Sessions } from "@/server/features/sessions";
import type { Webhooks } from "@/server/features/webhooks";
import type { Prometheus } from "@/server/platform/prometheus";
import type { Retention } from "@/server/platform/retention";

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
  moderation: Moderation;
  matcher: Matcher;
  retention: Retention;
  prometheus: Prometheus;
}
