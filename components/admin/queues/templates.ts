import type { QueueConfigInput } from "@/server/core/queue-config";
import { DUEL_PATIENCE, TEAM_PATIENCE } from "./patience/stops";

type Rule = NonNullable<QueueConfigInput["rules"]>[number];

const skill = (max: number): Rule => ({
  id: "skill",
  type: "spread",
  attribute: "rating",
  max,
  weight: 1,
  expand: [
    { afterSeconds: 15, max: max * 2 },
    { afterSeconds: 45, max: max * 4 },
  ],
});

const balance: Rule = {
  id: "balance",
  type: "teamBalance",
  attribute: "rating",
  max: 60,
  weight: 3,
  expand: [{ afterSeconds: 60, max: 150 }],
};
const duel = [{ name: "Side", count: 2, size: 1 }];
const fairPlay = { punishLeavers: true, privateMatches: "unrated" } as const;
const inDuels = { ...fairPlay, patience: { pointsPerSecond: DUEL_PATIENCE } };
const inCrowds = { ...fairPlay, patience: { pointsPerSecond: TEAM_PATIENCE } };
const inTeams = { ...inCrowds, results: "majority" } as const;
const roles = ["tank", "healer", "damage"];

/** Where a new queue can start from. */
export const TEMPLATES: { name: string; description: string; config: QueueConfigInput }[] = [
  {
    name: "Duel",
    description: "One against one, by a rating range that widens.",
    config: { teams: duel, rules: [skill(100)], ...inDuels },
  },
  {
    name: "Duel by region",
    description: "The same with a limit on ping. It needs regions.",
    config: {
      teams: duel,
      rules: [skill(100), { id: "ping", type: "latency", max: 80, expand: [{ afterSeconds: 30, max: 150 }] }],
      ...inDuels,
    },
  },
  {
    name: "Two teams",
    description: "Five against five, balanced by rating.",
    config: {
      teams: [
        { name: "Blue", size: 5 },
        { name: "Red", size: 5 },
      ],
      rules: [skill(300), balance],
      ...inTeams,
      rating: { system: "openskill" },
    },
  },
  {
    name: "Teams with roles",
    description: "Three against three: a tank, a healer and a damage dealer.",
    config: {
      teams: [
        { name: "Blue", size: 3 },
        { name: "Red", size: 3 },
      ],
      attributes: { roles: { type: "list", values: roles, default: roles, source: "player" } },
      rules: [
        skill(300),
        balance,
        { id: "roles", type: "roles", attribute: "roles", slots: { tank: 1, healer: 1, damage: 1 } },
      ],
      ...inTeams,
      rating: { system: "openskill" },
    },
  },
  {
    name: "Free-for-all",
    description: "Eight players, each for themselves.",
    config: {
      teams: [{ name: "Player", count: 8, size: 1 }],
      rules: [skill(400)],
      ...inCrowds,
      rating: { system: "openskill" },
    },
  },
  {
    name: "Co-op",
    description: "One unrated team of four, or fewer after 30 s.",
    config: { teams: [{ name: "Crew", size: 4, minSize: 2 }], rating: { system: "none" }, punishLeavers: true },
  },
];
