import type { Foundation, Part } from "@/server/features/foundation";

export type Webhooks = Part;

export function createWebhooks(_deps: Foundation): Webhooks {
  return { start() {}, stop() {} };
}
