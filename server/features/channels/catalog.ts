import type { JsonObject } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { wildcardOf } from "@/server/core/channels/names";
import { ANNOUNCE_MAX } from "@/server/core/channels/presence";
import { checkSize } from "@/server/core/channels/sizes";
import { END_OF_HISTORY } from "@/server/core/channels/timetoken";
import { type Page, pageFrom, type PageRequest } from "@/server/core/page";
import { notFound, Refusal } from "@/server/core/refusal";
import { OWN_CHANNELS } from "@/server/features/play/store/moves";
import type { Database } from "@/server/platform/database";
import { type Access, refuseMutedText } from "./access/access";
import { inRange } from "./history";
import type { Journal, Writing } from "./journal";
import { OPEN_OWN_CHANNELS, OWN_MEMBERSHIPS, ownerOf, type OwnKind } from "./own-channels";

export type ChannelKind = OwnKind | "custom";

export interface Channel {
  id: string;
  kind: ChannelKind;
  name: string | null;
  custom: JsonObject;
  announceMax: number;
  members: number;
  occupancy: number;
  lastMessageAt: string | null;
  createdAt: string | null;
}

export interface ChannelPatch {
  id: string;
  name?: string | null;
  custom?: JsonObject;
  announceMax?: number | null;
  note?: string;
}

type Row = Omit<Channel, "kind" | "lastMessageAt" | "createdAt"> & Record<"lastMessageAt" | "createdAt", Date | null>;

const LATEST_FIRST = inRange("channel", { name: "found.channel", after: "0", before: END_OF_HISTORY, order: "DESC" });
const UNTIL_DELETION = inRange("channel", { name: "$1", after: "0", before: "$5", order: "ASC" });

/** `found` selects a channel, its "ownerId" and its "createdAt". */
const described = (found: string): string => `
  SELECT found.channel AS id, c.name, coalesce(c.custom, '{}') AS custom,
    coalesce(c."announceMax", ${ANNOUNCE_MAX}) AS "announceMax", coalesce(found."createdAt", c."createdAt") AS "createdAt",
    CASE WHEN found."ownerId" IS NULL THEN (SELECT count(*) FROM memberships WHERE channel = found.channel)
      ELSE (SELECT count(*) FROM ${OWN_MEMBERSHIPS} own WHERE "ownerId" = found."ownerId" AND channel = found.channel)
    END::int AS members,
    (SELECT count(*) FROM occupants WHERE channel = found.channel)::int AS occupancy,
    (SELECT to_timestamp(timetoken / 1e7) FROM messages WHERE ${LATEST_FIRST} LIMIT 1) AS "lastMessageAt"
  FROM (${found}) found LEFT JOIN channels c ON c.id = found.channel ORDER BY found.channel`;

const ONE = described(`
  SELECT $1::text AS channel, $2::text AS "ownerId",
    (SELECT "createdAt" FROM ${OPEN_OWN_CHANNELS} open WHERE "ownerId" = $2 AND channel = $1) AS "createdAt"`);

const CUSTOM = described(`
  SELECT id AS channel, NULL::text AS "ownerId", "createdAt" FROM channels
  WHERE id > $1 AND strpos(lower(concat(id, ' ', name)), lower($2)) > 0 AND NOT id ^@ ANY($4) ORDER BY id LIMIT $3`);

const OWN = described(`
  SELECT * FROM ${OPEN_OWN_CHANNELS} open
  WHERE channel > $1 AND strpos(lower(channel), lower($2)) > 0 AND channel ^@ ANY($4) ORDER BY channel LIMIT $3`);

const DELETE_SOME_MESSAGES = `
  WITH gone AS (
    DELETE FROM messages WHERE timetoken = ANY(ARRAY(
      SELECT timetoken FROM messages WHERE ${UNTIL_DELETION} LIMIT $4)) RETURNING timetoken)
  INSERT INTO history_trims SELECT $1, $2, max(timetoken), $3 FROM gone HAVING count(*) > 0
  ON CONFLICT (channel) DO UPDATE SET through = greatest(history_trims.through, excluded.through), "trimmedAt" = $3`;

const DELETE_CHUNK_SIZE = 5000;

function present(row: Row): Channel {
  const [lastMessageAt, createdAt] = [row.lastMessageAt?.toISOString() ?? null, row.createdAt?.toISOString() ?? null];
  return { ...row, kind: ownerOf(row.id)?.kind ?? "custom", lastMessageAt, createdAt };
}

const settingsOf = ({ name, custom, announceMax }: Channel): object => ({ name, custom, announceMax });

const exists = (channel: Channel): boolean =>
  channel.createdAt !== null || channel.lastMessageAt !== null || channel.occupancy > 0;

async function describe(client: Pick<Writing["transaction"], "$queryRawUnsafe">, id: string): Promise<Channel> {
  const [row] = await client.$queryRawUnsafe<[Row]>(ONE, id, ownerOf(id)?.id ?? null);
  return present(row);
}

/** The channels themselves: their names and custom data. One needs no creating before it is used. */
export class ChannelCatalog {
  constructor(private readonly deps: { database: Database; journal: Journal; access: Access }) {}

  /** Of parties and matches, it lists those that have not ended. */
  async list(request: PageRequest & { kind: ChannelKind; search?: string }): Promise<Page<Channel>> {
    const { kind, search = "", cursor, limit } = request;
    const [query, prefixes] = kind === "custom" ? [CUSTOM, Object.values(OWN_CHANNELS)] : [OWN, [OWN_CHANNELS[kind]]];
    const { rows } = await this.deps.database.pool.query<Row>(query, [cursor ?? "", search, limit + 1, prefixes]);
    return pageFrom(rows.map(present), limit, ({ id }) => id);
  }

  async get(actor: Actor, id: string): Promise<Channel> {
    await this.deps.access.require(actor, { kind: "channel", name: id }, "get");
    const channel = await describe(this.deps.database.prisma, id);
    if (!exists(channel) && !ownerOf(id)) throw notFound("channel", id);
    return channel;
  }

  /** Sets the fields that are given, creating the channel if new. */
  async save(actor: Actor, { id, note, ...fields }: ChannelPatch): Promise<Channel> {
    checkSize("custom", LIMITS.customDataBytes, JSON.stringify(fields.custom ?? {}));
    const verdict = await this.deps.access.require(actor, { kind: "channel", name: id }, "update");
    refuseMutedText(verdict, [fields.name, fields.custom]);
    const { result } = await this.deps.journal.change(async ({ transaction, now, tell, audit }) => {
      const before = await describe(transaction, id);
      const derived = ownerOf(id) !== null;
      if (derived && before.members === 0) {
        throw new Refusal("conflict", `Names like "${id}" are kept for parties and matches, and this one is not open.`);
      }
      const data = { ...fields, implicit: derived };
      await transaction.channel.upsert({ where: { id }, create: { id, ...data, createdAt: now }, update: data });
      const after = await describe(transaction, id);
      if (JSON.stringify(before) === JSON.stringify(after)) return after;
      tell({ kind: "channel", event: { channel: id, action: "updated" } });
      await audit(actor, {
        action: before.createdAt ? "channel.update" : "channel.create",
        target: { kind: "channel", id },
        before: before.createdAt ? settingsOf(before) : undefined,
        after: settingsOf(after),
        note,
      });
      return after;
    });
    return result;
  }

  /** Deletes a channel with its memberships and its history, and takes it out of its groups. */
  async delete(actor: Actor, id: string, note?: string): Promise<Channel> {
    await this.deps.access.require(actor, { kind: "channel", name: id }, "delete");
    const { result, receipts } = await this.deps.journal.change(async (writing) => {
      const channel = await describe(writing.transaction, id);
      if (!exists(channel)) throw notFound("channel", id);
      if (ownerOf(id) && channel.members > 0) {
        throw new Refusal("conflict", `"${id}" is in use. Remove its members, or cancel its match, first.`);
      }
      await dissolve(writing, id);
      const before = { ...settingsOf(channel), members: channel.members };
      await writing.audit(actor, { action: "channel.delete", target: { kind: "channel", id }, before, note });
      return { channel, now: writing.now };
    });
    // A long history goes piece by piece and outside the journal's lock, so that nobody else's messages wait for it.
    const values = [id, wildcardOf(id), result.now, DELETE_CHUNK_SIZE, receipts[0]?.timetoken];
    while ((await this.deps.database.pool.query(DELETE_SOME_MESSAGES, values)).rowCount);
    return result.channel;
  }
}

async function dissolve({ transaction, tell }: Writing, channel: string): Promise<void> {
  const members = await transaction.membership.findMany({
    where: { channel, derived: false },
    select: { playerId: true },
  });
  const groups = await transaction.groupChannel.findMany({ where: { channel } });
  await transaction.membership.deleteMany({ where: { channel } });
  await transaction.groupChannel.deleteMany({ where: { channel } });
  await transaction.channel.deleteMany({ where: { id: channel } });
  tell({ kind: "channel", event: { channel, action: "deleted" } });
  for (const { groupId } of groups) tell({ kind: "group", group: groupId, added: [], removed: [channel] });
  for (const { playerId } of members) tell({ kind: "membership", event: { channel, action: "removed", playerId } });
}
