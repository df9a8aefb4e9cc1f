import type { SubscriptionKind } from "@/client/channel-protocol";
import { invalid, type Refusal } from "@/server/core/refusal";
import { wildcardOf } from "./names";

export const PERMISSIONS = ["read", "write", "get", "manage", "update", "join", "delete"] as const;
export type Permission = (typeof PERMISSIONS)[number];

const PERMISSIONS_ON: Record<SubscriptionKind, readonly Permission[]> = {
  channel: PERMISSIONS,
  group: ["read", "manage"],
  profile: ["get", "update", "delete"],
};

/** Stands for every target, or for every player. No name or id can be spelt like it. */
export const ALL = "*";

export interface Resource {
  kind: SubscriptionKind;
  name: string;
}

export interface GrantScope {
  targets: string[];
  grantees: string[];
}

export interface GrantRule extends GrantScope {
  permissions: readonly string[];
  /** Null for ever. */
  expiresAtMs: number | null;
}

export interface GrantRequest {
  channels?: string[];
  groups?: string[];
  profiles?: string[];
  players?: string[];
  permissions: Permission[];
  everyone?: boolean;
}

export const targetOf = ({ kind, name }: Resource): string => `${kind}:${name}`;

export function namesOf(targets: readonly string[], kind: SubscriptionKind): string[] {
  return targets.filter((target) => target.startsWith(`${kind}:`)).map((target) => target.slice(kind.length + 1));
}

/** Every target by which a grant can reach a resource. */
export function targetsCovering(resource: Resource): string[] {
  const wildcard = resource.kind === "channel" ? wildcardOf(resource.name) : null;
  return [ALL, targetOf(resource), ...(wildcard ? [targetOf({ kind: "channel", name: wildcard })] : [])];
}

/** When the last grant that gives a player one of these permissions ends: 0 if none does, Infinity if it never ends. */
export function grantedUntilMs(
  grants: readonly GrantRule[],
  { playerId, anyOf, ...resource }: Resource & { playerId: string; anyOf: readonly Permission[] },
): number {
  const covering = targetsCovering(resource);
  return grants
    .filter(({ grantees }) => grantees.includes(ALL) || grantees.includes(playerId))
    .filter(({ permissions }) => anyOf.some((permission) => permissions.includes(permission)))
    .filter(({ targets }) => covering.some((target) => targets.includes(target)))
    .reduce((until, grant) => Math.max(until, grant.expiresAtMs ?? Infinity), 0);
}

const wrong = (field: string, message: string): Refusal => invalid([{ path: [field], message }]);

/** Whom and what a request grants. A list that is left out means "all" only beside `everyone: true`. */
export function scopeOf(request: GrantRequest): GrantScope {
  const { channels, groups, profiles, players, permissions, everyone } = request;
  const resources: Resource[] = [
    ...(channels ?? []).map((name) => ({ kind: "channel" as const, name })),
    ...(groups ?? []).map((name) => ({ kind: "group" as const, name })),
    ...(profiles ?? []).map((name) => ({ kind: "profile" as const, name })),
  ];
  const [hasResources, hasPlayers] = [resources.length > 0, Boolean(players?.length)];
  if (!hasResources && (channels || groups || profiles)) {
    throw wrong("channels", "must name a channel, group or profile; an empty list never means all of them");
  }
  if (!everyone && !hasPlayers) throw wrong("players", "must name a player; to grant to all, set everyone: true");
  if (!everyone && !hasResources) {
    throw wrong("channels", "must name a channel, group or profile; to grant on all, set everyone: true");
  }
  if (everyone && hasPlayers && hasResources) throw wrong("everyone", "cannot be set beside named players");
  if (everyone && players?.length === 0 && !hasResources) {
    throw wrong("players", "must name a player, or be left out to grant everything to everyone");
  }
  const useless = permissions.find((one) => !resources.some(({ kind }) => PERMISSIONS_ON[kind].includes(one)));
  if (hasResources && useless) {
    throw wrong(
      "permissions",
      `"${useless}" does not apply: groups take read and manage, profiles get, update and delete`,
    );
  }
  return {
    targets: hasResources ? [...new Set(resources.map(targetOf))] : [ALL],
    grantees: hasPlayers ? [...new Set(players)] : [ALL],
  };
}
