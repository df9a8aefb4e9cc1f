import type { StoredMessage } from "@/client/channel-protocol";
import type { Actor } from "@/server/core/actor";
import { isWildcard } from "@/server/core/channels/names";
import { END_OF_HISTORY, START_OF_HISTORY, type Timetoken, toTimetoken } from "@/server/core/channels/timetoken";
import type { Page, PageRequest } from "@/server/core/page";
import type { Foundation } from "@/server/features/play/foundation";
import type { Access } from "./access/access";
import { type MessageRow, presentMessage } from "./entries";
import { withholds } from "./own-channels";

export const MESSAGE_COLUMNS = `timetoken, channel, publisher, "publisherName", type, message, meta`;

const PAGE_BYTES = 512 * 1024;
const REPLAY_PAGE_SIZE = 500;

/** Cuts a page of messages short where it grows too large. `fetched` is how many it had before. */
export function withinBytes(select: string, order: "ASC" | "DESC"): string {
  return `
    SELECT ${MESSAGE_COLUMNS}, fetched FROM (
      SELECT *, count(*) OVER ()::int AS fetched,
        sum(octet_length(message) + coalesce(octet_length(meta), 0))
          OVER (ORDER BY timetoken ${order} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS "bytesBefore"
      FROM (${select}) page) sized
    WHERE coalesce("bytesBefore", 0) < ${PAGE_BYTES} ORDER BY timetoken ${order}`;
}

/**
 * In SQL, the condition and order for one channel's or wildcard's messages between two timetokens.
 *
 * Only that column's index can serve this form. Given `channel = name`, PostgreSQL may walk all messages by timetoken
 * instead, when one channel holds most of them.
 */
export function inRange(
  column: "channel" | "wildcard",
  { name, after, before, order }: { name: string; after: string; before: string; order: "ASC" | "DESC" },
): string {
  const key = `(${column}, timetoken)`;
  return `${key} > (${name}, ${after}) AND ${key} < (${name}, ${before}) ORDER BY ${column} ${order}, timetoken ${order}`;
}

const UNEXPIRED = `("expiresAt" IS NULL OR "expiresAt" > $3)`;
const BOUNDS = { after: "$1", before: "$2" };

const pageQuery = (order: "ASC" | "DESC"): string =>
  withinBytes(
    `SELECT * FROM messages WHERE ${UNEXPIRED} AND publisher <> ALL($6)
       AND ${inRange("channel", { name: "$5", ...BOUNDS, order })} LIMIT $4`,
    order,
  );

// Each name is read from its own index, and only the timetokens are merged.
const firstOfEach = (column: "channel" | "wildcard", names: string): string => `
  SELECT found.timetoken FROM unnest(${names}::text[]) AS wanted(name), LATERAL (
    SELECT timetoken FROM messages
    WHERE ${UNEXPIRED} AND ${inRange(column, { name: "wanted.name", ...BOUNDS, order: "ASC" })} LIMIT $4) found`;

const REPLAY = withinBytes(
  `SELECT * FROM messages WHERE timetoken = ANY(ARRAY(
     ${firstOfEach("channel", "$5")} UNION ${firstOfEach("wildcard", "$6")} ORDER BY timetoken LIMIT $4))`,
  "ASC",
);

const lostBy = (column: string, names: string): string => `
  SELECT ${column} AS name FROM history_trims WHERE ${column} = ANY(${names}::text[]) AND through > $1
  UNION SELECT ${column} FROM messages WHERE "expiresAt" <= $2 AND ${column} = ANY(${names}::text[]) AND timetoken > $1`;

const LOST = `${lostBy("channel", "$3")} UNION ${lostBy("wildcard", "$4")}
  UNION SELECT unnest($3::text[] || $4::text[]) FROM channel_clock WHERE $1 > 0 AND $1 < "forgottenThrough"`;

export interface HistoryRequest extends PageRequest {
  channel: string;
  before?: string;
  after?: string;
}

const byKind = (names: readonly string[]): string[][] => [
  names.filter((name) => !isWildcard(name)),
  names.filter(isWildcard),
];

const padded = <Row extends MessageRow>(row: Row): Row => ({ ...row, timetoken: toTimetoken(row.timetoken) });

/** Reads stored messages. One that has expired is gone at once, even before its row is. */
export class History {
  constructor(private readonly deps: Pick<Foundation, "database" | "clock"> & { access: Access }) {}

  async page(actor: Actor, { channel, before, after, cursor, limit }: HistoryRequest): Promise<Page<StoredMessage>> {
    const { access, database, clock } = this.deps;
    const verdict = await access.require(actor, { kind: "channel", name: channel }, "read");
    const withheld = [...(verdict?.blocked ?? [])].filter((id) => withholds(verdict?.blocked, channel, id));
    const forwards = after !== undefined;
    const [from, to] = forwards ? [cursor ?? after, before] : [START_OF_HISTORY, cursor ?? before];
    const values = [from, to ?? END_OF_HISTORY, clock.now(), limit + 1, channel, withheld];
    const query = pageQuery(forwards ? "ASC" : "DESC");
    const { rows } = await database.pool.query<MessageRow & { fetched: number }>(query, values);
    const items = rows.slice(0, limit).map((row) => presentMessage(padded(row), { toPlayer: actor.kind === "player" }));
    const nextCursor = (rows[0]?.fetched ?? 0) > items.length ? (items.at(-1)?.timetoken ?? null) : null;
    return { items: forwards ? items : items.reverse(), nextCursor };
  }

  /** The first of the messages in some channels and wildcards that come after `after`, up to `through`. */
  async between(names: readonly string[], after: Timetoken, through: Timetoken): Promise<MessageRow[]> {
    const { database, clock } = this.deps;
    const values = [after, BigInt(through) + 1n, clock.now(), REPLAY_PAGE_SIZE, ...byKind(names)];
    return (await database.pool.query<MessageRow>(REPLAY, values)).rows.map(padded);
  }

  /** The channels and wildcards, among those given, in which a message later than `after` has expired. */
  async withGaps(names: readonly string[], after: Timetoken): Promise<Set<string>> {
    const { database, clock } = this.deps;
    const { rows } = await database.pool.query<{ name: string }>(LOST, [after, clock.now(), ...byKind(names)]);
    return new Set(rows.map(({ name }) => name));
  }

  async publishedBy(playerId: string): Promise<StoredMessage[]> {
    const { rows } = await this.deps.database.pool.query<MessageRow>(
      `SELECT ${MESSAGE_COLUMNS} FROM messages WHERE publisher = $1 ORDER BY timetoken`,
      [playerId],
    );
    return rows.map((row) => presentMessage(padded(row), { toPlayer: false }));
  }
}
