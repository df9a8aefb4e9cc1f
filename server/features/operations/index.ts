import type { Server } from "socket.io";
import type { Foundation, Part } from "@/server/features/foundation";
import { ownedLoop } from "@/server/platform/loop";
import { createRegistry } from "./prometheus";
import { applyRetention } from "./retention";

const RETENTION_INTERVAL_MS = 60_000;

/** What keeps a server healthy over time: its Prometheus metrics, and the removal of old rows. */
export interface Operations extends Part {
  watchSockets(io: Server): void;
  metrics(): Promise<{ contentType: string; body: string }>;
  applyRetention(): Promise<void>;
}

export function createOperations(deps: Foundation): Operations {
  let io: Server | undefined;
  const registry = createRegistry(deps, () => io?.sockets.sockets.size ?? 0);
  const retain = (): Promise<void> => applyRetention(deps);
  return {
    ...ownedLoop(deps.cluster, { name: "retention", everyMs: RETENTION_INTERVAL_MS, log: deps.log }, retain),
    watchSockets: (server) => (io = server),
    metrics: async () => ({ contentType: registry.contentType, body: await registry.metrics() }),
    applyRetention: retain,
  };
}
