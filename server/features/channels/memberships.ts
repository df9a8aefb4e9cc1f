import { isDeepStrictEqual } from "node:util";
import type { JsonObject, Membership } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { checkSize } from "@/server/core/channels/sizes";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { type Access, refuseMutedText } from "./access/access";
import type { Journal, Writing } from "./journal";
import { hidesPlayers, OWN_MEMBERSHIPS, OWN_MEMBERSHIPS_OF_PLAYER, type Owner, ownerOf } from "./own-channels";

const withDetails = (memberships: string, order: string, name = "players.name"): string => `
  SELECT channel, "playerId", ${name}, coalesce(memberships.custom, '{}') AS custom, found."createdAt"
  FROM (${memberships}) found JOIN players ON players.id = found."playerId" LEFT JOIN memberships USING (channel, "playerId")
  ORDER BY ${order} LIMIT $3`;

const SOME_PLAYERS = `"playerId" > $2 AND ($4::text[] IS NULL OR "playerId" = ANY($4))`;

const IN_CHANNEL = withDetails(
  `SELECT channel, "playerId", "createdAt" FROM memberships WHERE channel = $1 AND ${SOME_PLAYERS} ORDER BY "playerId" LIMIT $3`,
  `"playerId"`,
);

const IN_OWN_CHANNEL = withDetails(
  `SELECT * FROM ${OWN_MEMBERSHIPS} own WHERE "ownerId" = $5 AND channel = $1 AND ${SOME_PLAYERS}`,
  `"playerId"`,
  "found.name",
);

const OF_PLAYER = withDetails(
  `(SELECT channel, "playerId", "createdAt" FROM memberships
      WHERE "playerId" = $1 AND NOT derived AND channel > $2 ORDER BY channel LIMIT $3)
   UNION ALL
   SELECT channel, p.id, own."createdAt" FROM players p, LATERAL ${OWN_MEMBERSHIPS_OF_PLAYER} own
     WHERE p.id = $1 AND channel > $2`,
  "channel",
);

type Row = Omit<Membership, "createdAt"> & { createdAt: Date };

export interface MembershipChange {
  channel: string;
  playerIds: string[];
  note?: string;
}

type Deps = Pick<Foundation, "database" | "matches" | "parties"> & { journal: Journal; access: Access };

const present = (row: Row): Membership => ({ ...row, createdAt: row.createdAt.toISOString() });

function membersQuery(channel: string, page: PageRequest, only: string[] | null): [string, unknown[]] {
  const [owner, values] = [ownerOf(channel), [channel, page.cursor ?? "", page.limit + 1, only]];
  return owner ? [IN_OWN_CHANNEL, [...values, owner.id]] : [IN_CHANNEL, values];
}

async function membersAmong({ transaction }: Writing, channel: string, playerIds: string[]): Promise<Membership[]> {
  const [query, values] = membersQuery(channel, { limit: playerIds.length }, playerIds);
  return (await transaction.$queryRawUnsafe<Row[]>(query, ...values)).map(present);
}

/** Who belongs to which channel. The members of a party's or match's channel can be read and removed, never added. */
export class Memberships {
  constructor(private readonly deps: Deps) {}

  async inChannel(actor: Actor, request: PageRequest & { channel: string }): Promise<Page<Membership>> {
    const { channel } = request;
    await this.deps.access.require(actor, { kind: "channel", name: channel }, "read", "get", "manage");
    const only = actor.kind === "player" && hidesPlayers(channel) ? [actor.id] : null;
    const { rows } = await this.deps.database.pool.query<Row>(...membersQuery(channel, request, only));
    return pageFrom(rows.map(present), request.limit, ({ playerId }) => playerId);
  }

  async ofPlayer(
    actor: Actor,
    { playerId, cursor, limit }: PageRequest & { playerId: string },
  ): Promise<Page<Membership>> {
    if (actor.kind === "player" && actor.id !== playerId) {
      throw new Refusal("forbidden", "A player can list only their own memberships.");
    }
    await this.deps.access.require(actor, { kind: "profile", name: playerId }, "get");
    const { rows } = await this.deps.database.pool.query<Row>(OF_PLAYER, [playerId, cursor ?? "", limit + 1]);
    return pageFrom(rows.map(present), limit, ({ channel }) => channel);
  }

  /** Adds those who are not members yet. `custom` replaces the data of all of them; without it, that stays. */
  async set(actor: Actor, change: MembershipChange & { custom?: JsonObject }): Promise<Membership[]> {
    const { channel, custom } = change;
    const playerIds = [...new Set(change.playerIds)];
    checkSize("custom", LIMITS.customDataBytes, JSON.stringify(custom ?? {}));
    const onlySelf = playerIds.every((id) => id === actor.id);
    const verdict = await this.deps.access.require(
      actor,
      { kind: "channel", name: channel },
      "manage",
      ...(onlySelf ? ["join" as const] : []),
    );
    refuseMutedText(verdict, custom);
    const { result } = await this.deps.journal.change(async (writing) => {
      const before = await membersAmong(writing, channel, playerIds);
      const added = playerIds.filter((id) => !before.some(({ playerId }) => playerId === id));
      const updated = before.filter((member) => custom && !isDeepStrictEqual(member.custom, custom));
      await checkNewMembers(writing, channel, added);
      await storeMembers(writing, channel, [...added, ...updated.map(({ playerId }) => playerId)], custom ?? {});
      for (const playerId of added) {
        writing.tell({ kind: "membership", event: { channel, action: "added", playerId, custom: custom ?? {} } });
      }
      for (const { playerId } of updated) {
        writing.tell({ kind: "membership", event: { channel, action: "updated", playerId, custom } });
      }
      if (added.length + updated.length === 0) return before;
      await writing.audit(actor, {
        action: added.length > 0 ? "membership.add" : "membership.update",
        target: { kind: "channel", id: channel },
        before: updated.length > 0 ? customsOf(updated) : undefined,
        after: { players: [...added, ...updated.map(({ playerId }) => playerId)], custom },
        note: change.note,
      });
      return membersAmong(writing, channel, playerIds);
    });
    return result;
  }

  /** Resolves to the memberships that ended. In a party's or match's channel, this kicks the players. */
  async remove(actor: Actor, change: MembershipChange): Promise<Membership[]> {
    const { channel, playerIds, note } = change;
    const owner = ownerOf(channel);
    const leaving = !owner && playerIds.every((id) => id === actor.id);
    if (!leaving) await this.deps.access.require(actor, { kind: "channel", name: channel }, "manage");
    if (owner) return this.kick(actor, owner, change);
    const { result } = await this.deps.journal.change(async (writing) => {
      const members = await membersAmong(writing, channel, playerIds);
      if (members.length === 0) return members;
      await writing.transaction.membership.deleteMany({ where: { channel, playerId: { in: playerIds } } });
      for (const { playerId } of members) {
        writing.tell({ kind: "membership", event: { channel, action: "removed", playerId } });
      }
      const target = { kind: "channel", id: channel };
      await writing.audit(actor, { action: "membership.remove", target, before: customsOf(members), note });
      return members;
    });
    return result;
  }

  private async kick(
    actor: Actor,
    owner: Owner,
    { channel, playerIds, note }: MembershipChange,
  ): Promise<Membership[]> {
    const { database, matches, parties } = this.deps;
    const { rows } = await database.pool.query<Row>(...membersQuery(channel, { limit: playerIds.length }, playerIds));
    await Promise.all(
      rows.map(({ playerId }) =>
        owner.kind === "party"
          ? parties.remove(actor, owner.id, playerId, note)
          : matches.kick(actor, owner.id, playerId, note),
      ),
    );
    return rows.map(present);
  }
}

const customsOf = (members: Membership[]): object[] => members.map(({ playerId, custom }) => ({ playerId, custom }));

async function checkNewMembers({ transaction }: Writing, channel: string, playerIds: string[]): Promise<void> {
  if (playerIds.length === 0) return;
  if (ownerOf(channel)) {
    throw new Refusal(
      "conflict",
      `The members of "${channel}" follow its party or match, and cannot be added by hand.`,
    );
  }
  const known = await transaction.player.findMany({ where: { id: { in: playerIds } }, select: { id: true } });
  const unknown = playerIds.find((playerId) => !known.some(({ id }) => id === playerId));
  if (unknown) throw notFound("player", unknown);
}

async function storeMembers(writing: Writing, channel: string, playerIds: string[], custom: JsonObject): Promise<void> {
  const { transaction, now } = writing;
  const derived = ownerOf(channel) !== null;
  if (playerIds.length === 0) return;
  if (!derived) {
    await transaction.channel.createMany({
      data: { id: channel, implicit: true, createdAt: now },
      skipDuplicates: true,
    });
  }
  await transaction.$executeRaw`
    INSERT INTO memberships (channel, "playerId", custom, derived, "createdAt")
    SELECT ${channel}, unnest(${playerIds}::text[]), ${JSON.stringify(custom)}::jsonb, ${derived}, ${now}
    ON CONFLICT (channel, "playerId") DO UPDATE SET custom = excluded.custom`;
}
