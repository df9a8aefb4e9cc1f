import type { Foundation, Part } from "@/server/features/foundation";

export type Channels = Part;

export function createChannels(_deps: Foundation): Channels {
  return { start() {}, stop() {} };
}
