import type { Foundation, Part } from "@/server/features/foundation";
import type { Channels } from "@/server/features/channels";
import type { Webhooks } from "@/server/features/webhooks";

export type Insights = Part;

export function createInsights(_deps: Foundation & { channels: Channels; webhooks: Webhooks }): Insights {
  return { start() {}, stop() {} };
}
