/** What a role or an API key's scope allows. */
export const SCOPES = [
  /** Read everything that the dashboard shows. */
  "view",
  /** A game backend's traffic: tokens, tickets, answers, results, messages, events. */
  "game",
  /** Create and change players' profiles and ratings. */
  "profiles",
  /** Cooldowns, bans, mutes, kicks, disputes, memberships. */
  "moderate",
  /** Queues, rules, metrics, decisions, channels, bots. */
  "operate",
  /** Staff, API keys, grants, webhooks, allocator addresses, settings. */
  "admin",
] as const;
export type Scope = (typeof SCOPES)[number];

export const ROLES = ["viewer", "moderator", "operator", "admin"] as const;
export type Role = (typeof ROLES)[number];

export const ROLE_SCOPES: Record<Role, readonly Scope[]> = {
  viewer: ["view"],
  moderator: ["view", "moderate"],
  operator: ["view", "moderate", "operate", "profiles"],
  admin: SCOPES,
};

/** Whoever asks for something. */
export type Actor =
  | { kind: "staff"; id: string; name: string; role: Role }
  | { kind: "key"; id: string; name: string; scopes: readonly Scope[] }
  | { kind: "player"; id: string; name: string; tokenFromBackend?: boolean }
  | { kind: "decision"; id: string; name: string }
  | { kind: "system"; id: string; name: string };

export const SYSTEM: Actor = { kind: "system", id: "system", name: "Matchwright" };

function scopesOf(actor: Actor): readonly Scope[] {
  switch (actor.kind) {
    case "staff":
      return ROLE_SCOPES[actor.role];
    case "key":
      return actor.scopes;
    case "decision":
      return ["operate"];
    case "system":
      return SCOPES;
    case "player":
      return [];
  }
}

export function can(actor: Actor, scope: Scope): boolean {
  return scopesOf(actor).includes(scope);
}
