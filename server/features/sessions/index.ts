import type { Foundation, Part } from "@/server/features/foundation";

export type Sessions = Part;

export function createSessions(_deps: Foundation): Sessions {
  return { start() {}, stop() {} };
}
