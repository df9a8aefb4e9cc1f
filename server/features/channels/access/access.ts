import type { Actor } from "@/server/core/actor";
import { isWildcard } from "@/server/core/channels/names";
import {
  ALL,
  grantedUntilMs,
  type GrantRule,
  type Permission,
  type Resource,
  targetsCovering,
} from "@/server/core/channels/permissions";
import { Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { Batcher } from "@/server/platform/batcher";
import { OPEN_OWN_CHANNELS, OWN_MEMBERSHIPS_OF_PLAYER, OWN_NAMES_OF_PLAYER, ownerOf } from "../own-channels";

/** May this player do one of these things to this resource? */
export interface Question extends Resource {
  playerId: string;
  anyOf: readonly Permission[];
}

export interface Verdict {
  /** Null when they may. */
  refusal: Refusal | null;
  /** When the right runs out by itself. */
  untilMs: number;
  mute: Punishment | undefined;
  /** Those whom the player has blocked; null for nobody. */
  blocked: ReadonlySet<string> | null;
  /** The name under which a party or match shows the player, if this is its channel. */
  shownName: string | undefined;
}

interface Punishment {
  playerId: string;
  kind: "ban" | "mute";
  untilMs: number | null;
}

interface Facts {
  /** A channel and a player, with a space between. */
  memberships: Set<string>;
  openChannels: Set<string>;
  grants: GrantRule[];
  punishments: Punishment[];
  blocked: Map<string, Set<string>>;
  /** By a channel and a player, as `memberships`. */
  names: Map<string, string>;
}

const BATCH_SIZE = 500;
const OF_MEMBERS: readonly Permission[] = ["read", "write"];

const FACTS = `
  SELECT
    ARRAY(
      SELECT channel || ' ' || "playerId" FROM memberships
        JOIN unnest($2::text[], $3::text[]) AS asked(channel, "playerId") USING (channel, "playerId") WHERE NOT derived
      UNION ALL
      SELECT channel || ' ' || p.id FROM players p, LATERAL ${OWN_MEMBERSHIPS_OF_PLAYER} own WHERE p.id = ANY($1)
    ) AS memberships,
    ARRAY(SELECT channel FROM ${OPEN_OWN_CHANNELS} open WHERE "ownerId" = ANY($5)) AS "openChannels",
    (SELECT coalesce(json_agg(g), '[]') FROM (
      SELECT targets, grantees, permissions, extract(epoch FROM "expiresAt") * 1000 AS "expiresAtMs" FROM grants
      WHERE targets && $4 AND grantees && ($1 || '{${ALL}}'::text[]) AND ("expiresAt" IS NULL OR "expiresAt" > $6)) g
    ) AS grants,
    (SELECT coalesce(json_agg(s), '[]') FROM (
      SELECT "playerId", kind, extract(epoch FROM until) * 1000 AS "untilMs" FROM punishments
      WHERE "playerId" = ANY($1) AND kind <> 'cooldown' AND "endedAt" IS NULL AND (until IS NULL OR until > $6)) s
    ) AS punishments,
    (SELECT coalesce(json_agg(json_build_array(id, "blockedIds")), '[]') FROM players
      WHERE id = ANY($1) AND "blockedIds" <> '{}') AS blocked,
    (SELECT coalesce(json_agg(json_build_array(channel || ' ' || p.id, own.name)), '[]')
      FROM players p, LATERAL ${OWN_NAMES_OF_PLAYER} own WHERE p.id = ANY($1) AND cardinality($5::text[]) > 0) AS names`;

/**
 * On a party's or match's channel, grants can allow reading, and writing while it is open. Its members,
 * its data and its history are the server's and the moderators' to change.
 */
function grantable({ kind, name, anyOf }: Question, facts: Facts): readonly Permission[] {
  if (kind !== "channel" || !ownerOf(name)) return anyOf;
  return anyOf.filter((one) => one === "read" || one === "get" || (one === "write" && facts.openChannels.has(name)));
}

function isOwnRight({ kind, name, playerId, anyOf }: Question, { memberships }: Facts): boolean {
  if (kind === "profile") return name === playerId && anyOf.includes("get");
  return kind === "channel" && memberships.has(`${name} ${playerId}`) && anyOf.some((one) => OF_MEMBERS.includes(one));
}

function punished({ playerId, kind, untilMs }: Punishment): Refusal {
  const until = untilMs === null ? null : new Date(untilMs).toISOString();
  const message = `You are ${kind === "ban" ? "banned" : "muted"} ${until ? `until ${until}` : "permanently"}.`;
  return new Refusal(kind === "ban" ? "banned" : "forbidden", message, { playerId, until });
}

/** Refuses a muted player a value that others could read words in, also in its keys. */
export function refuseMutedText(verdict: Verdict | null, value: unknown): void {
  if (verdict?.mute && JSON.stringify(value ?? null).includes('"')) throw punished(verdict.mute);
}

function denied({ kind, name, anyOf }: Question): Refusal {
  const needs = anyOf.map((permission) => `"${permission}"`).join(" or ");
  const what = isWildcard(name) ? "wildcard" : kind;
  return new Refusal("forbidden", `You do not have the ${needs} permission on the ${what} "${name}".`);
}

function verdictOn(question: Question, facts: Facts): Verdict {
  const punishment = (kind: Punishment["kind"]): Punishment | undefined =>
    facts.punishments.find((one) => one.playerId === question.playerId && one.kind === kind);
  const [ban, mute] = [punishment("ban"), punishment("mute")];
  const blocked = facts.blocked.get(question.playerId) ?? null;
  const shownName = facts.names.get(`${question.name} ${question.playerId}`);
  if (ban) return { refusal: punished(ban), untilMs: 0, mute, blocked, shownName };
  const untilMs = isOwnRight(question, facts)
    ? Infinity
    : grantedUntilMs(facts.grants, { ...question, anyOf: grantable(question, facts) });
  return { refusal: untilMs > 0 ? null : denied(question), untilMs, mute, blocked, shownName };
}

/** What players may do. Nothing is cached: each batch of questions is one query, so every node answers alike. */
export class Access {
  private readonly batcher = new Batcher<Question, Verdict>({ capacity: BATCH_SIZE }, (asked) => this.answer(asked));

  constructor(private readonly deps: Pick<Foundation, "database" | "clock">) {}

  judge(question: Question): Promise<Verdict> {
    return this.batcher.add(question);
  }

  /** Refuses a player who has none of the permissions. Anyone else was checked by their scope already. */
  async require(actor: Actor, resource: Resource, ...anyOf: Permission[]): Promise<Verdict | null> {
    if (actor.kind !== "player") return null;
    const verdict = await this.judge({ ...resource, playerId: actor.id, anyOf });
    if (verdict.refusal) throw verdict.refusal;
    return verdict;
  }

  /** Refuses a player who may not write to a channel, or who is muted. */
  async requireVoice(playerId: string, channel: string): Promise<Verdict> {
    const verdict = await this.judge({ kind: "channel", name: channel, playerId, anyOf: ["write"] });
    if (verdict.refusal) throw verdict.refusal;
    if (verdict.mute) throw punished(verdict.mute);
    return verdict;
  }

  private async answer(questions: Question[]): Promise<Verdict[]> {
    const values = [
      [...new Set(questions.map(({ playerId }) => playerId))],
      questions.map(({ name }) => name),
      questions.map(({ playerId }) => playerId),
      [...new Set(questions.flatMap(targetsCovering))],
      [...new Set(questions.flatMap(({ name }) => ownerOf(name)?.id ?? []))],
      this.deps.clock.now(),
    ];
    type Row = Pick<Facts, "grants" | "punishments"> &
      Record<"memberships" | "openChannels", string[]> & { blocked: [string, string[]][]; names: [string, string][] };
    const [row] = (await this.deps.database.pool.query<Row>({ name: "access.facts", text: FACTS, values })).rows as [
      Row,
    ];
    const facts = {
      ...row,
      memberships: new Set(row.memberships),
      openChannels: new Set(row.openChannels),
      blocked: new Map(row.blocked.map(([id, others]) => [id, new Set(others)])),
      names: new Map(row.names),
    };
    return questions.map((question) => verdictOn(question, facts));
  }
}
