import { v7 as uuid } from "uuid";
import type { Actor } from "@/server/core/actor";
import {
  ALL,
  type GrantRequest,
  namesOf,
  type Permission,
  scopeOf,
  targetsCovering,
} from "@/server/core/channels/permissions";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { notFound } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { Grant as Row, Prisma } from "@/server/platform/generated/client";
import type { Journal } from "../journal";

export const DEFAULT_GRANT_MINUTES = 1440;

export const GRANT_LEVELS = ["application", "resource", "player"] as const;

export interface Grant {
  id: string;
  /** Everything for everyone; named things for everyone; or named players. */
  level: (typeof GRANT_LEVELS)[number];
  channels: string[];
  groups: string[];
  profiles: string[];
  players: string[];
  /** The players, or the things granted on, were left out and mean all. */
  everyone: boolean;
  permissions: Permission[];
  note: string | null;
  createdBy: string;
  createdAt: string;
  expiresAt: string | null;
}

function present({ id, targets, grantees, permissions, note, createdBy, createdAt, expiresAt }: Row): Grant {
  const [toAll, onAll] = [grantees.includes(ALL), targets.includes(ALL)];
  return {
    id,
    level: toAll ? (onAll ? "application" : "resource") : "player",
    channels: namesOf(targets, "channel"),
    groups: namesOf(targets, "group"),
    profiles: namesOf(targets, "profile"),
    players: toAll ? [] : grantees,
    everyone: toAll || onAll,
    permissions: permissions as Permission[],
    note,
    createdBy,
    createdAt: createdAt.toISOString(),
    expiresAt: expiresAt?.toISOString() ?? null,
  };
}

/** The grants that name a player, or that name a channel, group or profile, also by its wildcard. */
function naming(name: string): Prisma.GrantWhereInput {
  const targets = (["channel", "group", "profile"] as const).flatMap((kind) => targetsCovering({ kind, name }));
  return { OR: [{ grantees: { has: name } }, { targets: { hasSome: targets.filter((target) => target !== ALL) } }] };
}

export class Grants {
  constructor(private readonly deps: Pick<Foundation, "database" | "clock"> & { journal: Journal }) {}

  /** Those in force, the newest first. */
  async list({ search, cursor, limit }: PageRequest & { search?: string }): Promise<Page<Grant>> {
    const rows = await this.deps.database.prisma.grant.findMany({
      where: { AND: [this.inForce(), cursor ? { id: { lt: cursor } } : {}, search ? naming(search) : {}] },
      orderBy: { id: "desc" },
      take: limit + 1,
    });
    return pageFrom(rows.map(present), limit, ({ id }) => id);
  }

  async get(id: string): Promise<Grant> {
    const row = await this.deps.database.prisma.grant.findFirst({ where: { id, ...this.inForce() } });
    if (!row) throw notFound("grant", id);
    return present(row);
  }

  /** Grants add up: a new one never takes away what another gives. */
  async create(actor: Actor, request: GrantRequest & { ttlMinutes?: number; note?: string }): Promise<Grant> {
    const { ttlMinutes = DEFAULT_GRANT_MINUTES, note } = request;
    const now = this.deps.clock.now();
    const data = {
      id: uuid(),
      ...scopeOf(request),
      permissions: [...new Set(request.permissions)],
      note: note || null,
      createdBy: actor.name,
      createdAt: now,
      expiresAt: ttlMinutes === 0 ? null : new Date(now.getTime() + Math.ceil(ttlMinutes * 60_000)),
    };
    const grant = present(data);
    await this.deps.database.prisma.$transaction(async (transaction) => {
      await transaction.grant.create({ data, select: { id: true } });
      await audit(transaction, actor, now, {
        action: "grant.create",
        target: { kind: "grant", id: data.id },
        after: grant,
        note,
      });
    });
    return grant;
  }

  /** No message that is published after this reaches whoever depended on the grant. */
  async revoke(actor: Actor, id: string, note?: string): Promise<Grant> {
    const { result } = await this.deps.journal.change(async ({ transaction, tell, audit }) => {
      const row = await transaction.grant.findUnique({ where: { id } });
      if (!row) throw notFound("grant", id);
      await transaction.grant.deleteMany({ where: { id } });
      tell({ kind: "revoked", grantees: row.grantees });
      await audit(actor, { action: "grant.revoke", target: { kind: "grant", id }, before: present(row), note });
      return present(row);
    });
    return result;
  }

  private inForce(): Prisma.GrantWhereInput {
    return { OR: [{ expiresAt: null }, { expiresAt: { gt: this.deps.clock.now() } }] };
  }
}
