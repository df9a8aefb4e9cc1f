import type { QueueConfigInput } from "@/server/core/queue-config";

/** Three teams, and a rule of nearly every type, none of which ever relaxes. */
export const DEMANDING_QUEUE: QueueConfigInput = {
  teams: [{ name: "Squad", count: 3, size: 2 }],
  attributes: {
    mode: { type: "choice", values: ["story", "arena", "race"], source: "player" },
    maps: { type: "list", values: ["dunes", "docks", "peaks", "mines"], source: "player" },
    roles: { type: "list", values: ["tank", "healer"], source: "player" },
    level: { type: "number", source: "profile" },
    conduct: { type: "choice", values: ["good", "fair", "poor"], source: "profile" },
  },
  rules: [
    { id: "skill", type: "spread", attribute: "rating", max: 80 },
    { id: "even", type: "teamBalance", attribute: "rating", max: 50 },
    { id: "mode", type: "same", attribute: "mode" },
    { id: "maps", type: "overlap", attribute: "maps", min: 2 },
    { id: "roles", type: "roles", attribute: "roles", slots: { tank: 1, healer: 1 } },
    { id: "level", type: "bucket", attribute: "level", edges: [10, 20, 30] },
    { id: "conduct", type: "atMost", attribute: "conduct", value: "good" },
    { id: "ping", type: "latency", max: 20, maxSpread: 5 },
  ],
};
