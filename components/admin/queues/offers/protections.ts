import type { QueueConfig } from "@/server/core/queue-config";

interface Protection {
  /** What players can do without it, and what it changes. */
  sentence: string;
  change: Partial<QueueConfig>;
  isLacking: (config: QueueConfig) => boolean;
}

const PROTECTIONS: Protection[] = [
  {
    sentence: "Players can see their opponents and leave for free. Give leavers a cooldown.",
    change: { punishLeavers: true },
    isLacking: ({ punishLeavers }) => !punishLeavers,
  },
  {
    sentence: "Friends can hand each other rating through a private code. Make those matches unrated.",
    change: { privateMatches: "unrated" },
    isLacking: ({ privateMatches }) => privateMatches === "rated",
  },
  {
    sentence: "One false report makes a dispute. Let the majority decide.",
    change: { results: "majority" },
    // A majority needs a player of each team, so among teams of one it needs everybody.
    isLacking: ({ results, teams }) => results === "players" && teams.some(({ size }) => size > 1),
  },
];

/** The settings that would keep this queue's ratings honest, and are off. */
export function lackingProtections(config: QueueConfig): Protection[] {
  return config.rating.system === "none" ? [] : PROTECTIONS.filter(({ isLacking }) => isLacking(config));
}
