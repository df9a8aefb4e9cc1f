import type { Role, Scope } from "@/server/core/actor";

export const ROLE_WORDS: Record<Role, { label: string; may: string }> = {
  viewer: { label: "Viewer", may: "Sees the dashboard, and changes nothing." },
  moderator: { label: "Moderator", may: "Also handles cooldowns, bans, mutes, kicks, disputes and memberships." },
  operator: { label: "Operator", may: "Also changes queues, rules, metrics, decisions, profiles, channels and bots." },
  admin: { label: "Admin", may: "Also manages staff, API keys, grants, webhooks and settings." },
};

export const SCOPE_WORDS: Record<Scope, string> = {
  game: "A game's traffic: tokens, tickets, answers, results, messages and events.",
  profiles: "Create and change players' profiles and ratings.",
  view: "Read everything that the dashboard shows, and /metrics.",
  moderate: "Cooldowns, bans, mutes, kicks, disputes and memberships.",
  operate: "Queues, rules, metrics, decisions, channels and bots.",
  admin: "Staff, API keys, grants, webhooks and settings. It can give itself every other scope.",
};
