import type { QueueConfigInput } from "@/server/core/queue-config";

const duel = [{ name: "Side", count: 2, size: 1 }];

const attributes: QueueConfigInput["attributes"] = {
  playStyle: { type: "choice", values: ["casual", "competitive"], default: "casual", source: "player" },
};

const widening = (...limits: [afterSeconds: number, max: number][]): { afterSeconds: number; max: number }[] =>
  limits.map(([afterSeconds, max]) => ({ afterSeconds, max }));

const sameStyleFor = (afterSeconds: number): NonNullable<QueueConfigInput["rules"]>[number] => ({
  id: "style",
  type: "same",
  attribute: "playStyle",
  expand: [{ afterSeconds, enabled: false }],
});

/** What the first start creates. None has a latency rule, because a new server has no regions to measure. */
export const STARTER_QUEUES: Record<string, QueueConfigInput> = {
  "ranked-1v1": {
    name: "Ranked 1v1",
    description: "A close opponent, with your rating at stake.",
    teams: duel,
    attributes,
    rules: [
      { id: "skill", type: "spread", attribute: "rating", max: 100, weight: 1, expand: widening([15, 200], [45, 400]) },
      sameStyleFor(30),
    ],
    patience: { pointsPerSecond: 5 },
    readyCheck: { seconds: 15, punishTimeout: true },
    punishLeavers: true,
    privateMatches: "unrated",
    rating: { system: "elo" },
  },
  "casual-1v1": {
    name: "Casual 1v1",
    description: "A quick game against whoever is around.",
    teams: duel,
    attributes,
    rules: [
      { id: "skill", type: "spread", attribute: "rating", max: 400, weight: 1, expand: widening([10, 1000]) },
      sameStyleFor(10),
    ],
    patience: { pointsPerSecond: 20 },
    cooldown: { seconds: [15, 60, 300], resetAfterHours: 6 },
    rating: { system: "elo" },
  },
  "5v5": {
    name: "5v5",
    description: "Two balanced teams. Come alone or with a party.",
    teams: [
      { name: "Blue", size: 5 },
      { name: "Red", size: 5 },
    ],
    attributes,
    rules: [
      { id: "skill", type: "spread", attribute: "rating", max: 500, weight: 1, expand: widening([30, 1000]) },
      { id: "balance", type: "teamBalance", attribute: "rating", max: 60, weight: 3, expand: widening([60, 150]) },
      sameStyleFor(20),
    ],
    patience: { pointsPerSecond: 10 },
    readyCheck: { seconds: 25, punishTimeout: true },
    results: "majority",
    punishLeavers: true,
    privateMatches: "unrated",
    rating: { system: "openskill" },
  },
};
