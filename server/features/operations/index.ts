import type { Foundation, Part } from "@/server/features/foundation";
import type { Server } from "socket.io";

export type Operations = Part & {
  watchSockets(io: Server): void;
  metrics(): Promise<{ contentType: string; body: string }>;
};

export function createOperations(_deps: Foundation): Operations {
  return { start() {}, stop() {}, watchSockets() {}, metrics: async () => ({ contentType: "text/plain", body: "" }) };
}
