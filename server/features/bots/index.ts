import type { Foundation, Part } from "@/server/features/foundation";

export type Bots = Part;

export function createBots(_deps: Foundation & { demo: boolean }): Bots {
  return { start() {}, stop() {} };
}
