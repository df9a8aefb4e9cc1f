import { v7 as uuid } from "uuid";
import { LIMITS } from "@/client/limits";
import { type Actor, type Scope, SCOPES } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { audit } from "@/server/platform/audit";
import type { ApiKey as KeyRow } from "@/server/platform/generated/client";
import { newSecret } from "@/server/platform/secrets";
import { hashToken } from "./secret-tokens";

export interface ApiKey {
  id: string;
  name: string;
  hint: string;
  scopes: Scope[];
  createdBy: string;
  createdAt: string;
  lastUsedAt: string | null;
}

const PREFIX = "mwk_";
const HINT_LENGTH = PREFIX.length + 6;
const REVOKED = "accounts:key-revoked";
/** How long a check is reused. It also bounds how long a revocation that Redis lost can go unnoticed. */
const TRUST_MS = 5000;
const ENVIRONMENT_KEY: Actor = { kind: "key", id: "environment", name: "MATCHWRIGHT_API_KEY", scopes: SCOPES };

export class ApiKeys {
  private readonly checks = new Map<string, { atMs: number; actor: Promise<Actor | null> }>();
  private readonly environmentHash: string | null;

  constructor(private readonly deps: Pick<Foundation, "settings" | "database" | "cluster" | "clock">) {
    this.environmentHash = deps.settings.apiKey && hashToken(deps.settings.apiKey);
    deps.cluster.subscribe(REVOKED, () => this.checks.clear());
    deps.cluster.onResync(() => this.checks.clear());
  }

  /** Resolves to the key that a credential is, if it is one. */
  async check(credential: string): Promise<Actor | null> {
    const hash = hashToken(credential);
    if (hash === this.environmentHash) return ENVIRONMENT_KEY;
    if (!credential.startsWith(PREFIX)) return null;
    const recent = this.checks.get(hash);
    if (recent && performance.now() - recent.atMs < TRUST_MS) return recent.actor;

    const actor = this.noteUse(hash);
    this.checks.set(hash, { atMs: performance.now(), actor });
    // Only real keys stay, so that guesses cannot fill the memory.
    if (!(await actor.catch(() => null))) this.checks.delete(hash);
    return actor;
  }

  async list(): Promise<ApiKey[]> {
    return (await this.deps.database.prisma.apiKey.findMany({ orderBy: { id: "desc" } })).map(keyView);
  }

  /** The answer is the only place where the key itself ever shows. */
  create(actor: Actor, { name, scopes }: { name: string; scopes: Scope[] }): Promise<ApiKey & { key: string }> {
    const key = PREFIX + newSecret();
    const data = {
      id: uuid(),
      name,
      hash: hashToken(key),
      hint: key.slice(0, HINT_LENGTH),
      scopes: SCOPES.filter((scope) => scopes.includes(scope)),
      createdByName: actor.name,
      createdAt: this.deps.clock.now(),
    };
    return this.deps.database.prisma.$transaction(async (transaction) => {
      if ((await transaction.apiKey.count()) >= LIMITS.apiKeys) {
        throw new Refusal("too_large", `There can be at most ${LIMITS.apiKeys} API keys. Revoke one first.`);
      }
      const row = await transaction.apiKey.create({ data });
      const target = { kind: "key", id: row.id };
      await audit(transaction, actor, row.createdAt, { action: "key.create", target, after: summary(row) });
      return { ...keyView(row), key };
    });
  }

  async revoke(actor: Actor, id: string, note?: string): Promise<ApiKey> {
    const { database, cluster, clock } = this.deps;
    const revoked = await database.prisma.$transaction(async (transaction) => {
      const [row] = await transaction.$queryRaw<KeyRow[]>`DELETE FROM api_keys WHERE id = ${id} RETURNING *`;
      if (!row) throw notFound("API key", id);
      const target = { kind: "key", id };
      await audit(transaction, actor, clock.now(), { action: "key.revoke", target, before: summary(row), note });
      return row;
    });
    cluster.publish(REVOKED, id);
    return keyView(revoked);
  }

  private async noteUse(hash: string): Promise<Actor | null> {
    const { rows } = await this.deps.database.pool.query<{ id: string; name: string; scopes: Scope[] }>(
      `UPDATE api_keys SET "lastUsedAt" = $2 WHERE hash = $1 RETURNING id, name, scopes`,
      [hash, this.deps.clock.now()],
    );
    return rows[0] ? { kind: "key", ...rows[0] } : null;
  }
}

const summary = ({ name, hint, scopes }: KeyRow): object => ({ name, hint, scopes });

function keyView({ id, name, hint, scopes, createdByName, createdAt, lastUsedAt }: KeyRow): ApiKey {
  return {
    id,
    name,
    hint,
    scopes: scopes as Scope[],
    createdBy: createdByName,
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  };
}
