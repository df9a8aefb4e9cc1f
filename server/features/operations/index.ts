import type { Foundation, Part } from "@/server/features/foundation";
import type { Server } from "socket.io";

export type Operations = Part & { watchSockets(io: Server): void };

export function createOperations(_deps: Foundation): Operations {
  return { start() {}, stop() {}, watchSockets() {} };
}
