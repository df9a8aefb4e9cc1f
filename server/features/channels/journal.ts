import type { Actor } from "@/server/core/actor";
import { wildcardOf } from "@/server/core/channels/names";
import { type Timetoken, timetokenAt, toTimetoken } from "@/server/core/channels/timetoken";
import type { Foundation } from "@/server/features/play/foundation";
import { audit, type Change } from "@/server/platform/audit";
import { Batcher } from "@/server/platform/batcher";
import type { Transaction } from "@/server/platform/database";
import type { Entry, MessageFields, JournalEvent, Segment } from "./entries";
import { ownerOf } from "./own-channels";

/** The cluster topic that carries each committed segment. */
export const SEGMENTS = "channels.segments";

export interface MessageDraft extends MessageFields {
  kind: "message" | "signal";
  /** Null for a message that is only delivered. */
  stored: { id: string | null; expiresAt: Date | null } | null;
}

type Draft = MessageDraft | JournalEvent;

/** What a change works with. It commits together with what it tells and audits. */
export interface Writing {
  transaction: Transaction;
  now: Date;
  tell(draft: Draft): void;
  /** Does nothing for a player: players' actions are not audited. */
  audit(actor: Actor, change: Change): Promise<void>;
}

export interface Receipt {
  timetoken: Timetoken;
  /** Its id was stored already, under this timetoken. */
  repeated: boolean;
}

/** Well below `LIMITS.unsentBytesPerConnection`, so that one batch cannot get a healthy subscriber dropped. */
const BATCH_BYTES = 256 * 1024;
const BACKLOG_BYTES = 64 * 1024 * 1024;
const ENVELOPE_BYTES = 400;

// One statement, so that a frozen node cannot keep `channel_clock` locked. Every step depends on taking that lock.
// The update on a conflict changes nothing; it is how a row that another node has just committed gets returned.
const APPEND = `
  WITH clock AS (
    UPDATE channel_clock SET previous = timetoken, timetoken = greatest(timetoken, $1::bigint) + $2::int
    RETURNING previous, timetoken - $2::int AS base),
  given AS (
    SELECT base + place AS timetoken, given.* FROM clock, json_to_recordset($3::json) AS given(
      place int, channel text, wildcard text, listed boolean, publisher text, "publisherName" text, id text,
      type text, message text, meta text, "expiresAt" timestamptz)),
  stored AS (
    INSERT INTO messages (timetoken, channel, wildcard, publisher, "publisherName", id, type, message, meta, "expiresAt")
    SELECT timetoken, channel, wildcard, publisher, "publisherName", id, type, message, meta, "expiresAt" FROM given
    ON CONFLICT (channel, publisher, id) WHERE id IS NOT NULL DO UPDATE SET id = excluded.id
    RETURNING channel, publisher, id, timetoken),
  listed AS (
    INSERT INTO channels (id, implicit, "createdAt")
    SELECT DISTINCT channel, true, to_timestamp($1::bigint / 1e7) FROM given WHERE listed ON CONFLICT DO NOTHING),
  noted AS (
    INSERT INTO channel_events SELECT base + place, body FROM clock, json_to_recordset($4::json) AS given(place int, body text))
  SELECT previous::text, base::text, (
    SELECT json_object_agg(channel || ' ' || publisher || ' ' || id, timetoken::text) FROM stored WHERE timetoken <= base
  ) AS earlier FROM clock`;

interface Appended {
  previous: string;
  base: string;
  earlier: Record<string, string> | null;
}

const isMessageDraft = (draft: Draft): draft is MessageDraft => "stored" in draft;

function retryKeyOf(draft: Draft): string | null {
  return isMessageDraft(draft) && draft.stored?.id ? `${draft.channel} ${draft.publisher} ${draft.stored.id}` : null;
}

/** For each draft, the place of the first one with the same id; its own, unless it is a retry within the batch. */
function originalPlaces(drafts: readonly Draft[]): number[] {
  const first = new Map<string, number>();
  return drafts.map((draft, place) => {
    const key = retryKeyOf(draft);
    if (key !== null && !first.has(key)) first.set(key, place);
    return key === null ? place : (first.get(key) ?? place);
  });
}

function valuesOf(drafts: readonly Draft[], originals: number[], now: Date): unknown[] {
  const [messages, events]: [object[], object[]] = [[], []];
  drafts.forEach((draft, index) => {
    const place = index + 1;
    if (!isMessageDraft(draft)) return void events.push({ place, body: JSON.stringify(draft) });
    const { stored, ...fields } = draft;
    if (!stored || originals[index] !== index) return;
    messages.push({
      place,
      ...fields,
      ...stored,
      wildcard: wildcardOf(draft.channel),
      listed: !ownerOf(draft.channel),
    });
  });
  return [timetokenAt(now), drafts.length, JSON.stringify(messages), JSON.stringify(events)];
}

function entryOf(draft: Draft, timetoken: Timetoken): Entry {
  if (!isMessageDraft(draft)) return { ...draft, timetoken };
  const { kind, channel, publisher, publisherName, type, message, meta } = draft;
  return { kind, channel, publisher, publisherName, type, message, meta, timetoken };
}

async function append(
  drafts: readonly Draft[],
  now: Date,
  query: (values: unknown[]) => Promise<Appended[]>,
): Promise<{ segment: Segment; receipts: Receipt[] }> {
  const originals = originalPlaces(drafts);
  const [{ previous, base, earlier }] = (await query(valuesOf(drafts, originals, now))) as [Appended];
  const timetokenIn = (place: number): Timetoken => toTimetoken(BigInt(base) + BigInt(place + 1));
  const entries: Entry[] = [];
  const receipts = drafts.map((draft, place) => {
    const storedAs = earlier?.[retryKeyOf(draft) ?? ""];
    const timetoken = storedAs ? toTimetoken(storedAs) : timetokenIn(originals[place] ?? place);
    const repeated = storedAs !== undefined || originals[place] !== place;
    if (!repeated) entries.push(entryOf(draft, timetoken));
    return { timetoken, repeated };
  });
  return { segment: { after: toTimetoken(previous), through: timetokenIn(drafts.length - 1), entries }, receipts };
}

/**
 * The one way in which anything is written to channels.
 *
 * Timetokens come from a single row, whose lock is held until the commit. So whoever has seen a timetoken can find
 * every earlier one in the database, in any channel, and one cursor is enough for any number of them.
 */
export class Journal {
  private readonly batcher = new Batcher<MessageDraft, Receipt>(
    {
      capacity: BATCH_BYTES,
      backlog: BACKLOG_BYTES,
      weigh: ({ message, meta }) => ENVELOPE_BYTES + message.length + (meta?.length ?? 0),
    },
    (drafts) => this.commit(drafts),
  );

  constructor(private readonly deps: Pick<Foundation, "database" | "cluster" | "clock">) {}

  async open(): Promise<void> {
    await this.deps.database.pool.query(
      "INSERT INTO channel_clock (id, timetoken, previous) VALUES (1, $1, $1) ON CONFLICT DO NOTHING",
      [timetokenAt(this.deps.clock.now())],
    );
  }

  /** The last timetoken that was committed, on any node. */
  async latest(): Promise<Timetoken> {
    const { rows } = await this.deps.database.pool.query<{ timetoken: string }>("SELECT timetoken FROM channel_clock");
    return toTimetoken(rows[0]?.timetoken ?? "0");
  }

  /** Resolves once the message is committed, with all others that arrived at about the same time. */
  add(draft: MessageDraft): Promise<Receipt> {
    return this.batcher.add(draft);
  }

  /** Runs a change alone: no other change, and no message, commits meanwhile. So it has to be brief. */
  async change<T>(body: (writing: Writing) => Promise<T>): Promise<{ result: T; receipts: Receipt[] }> {
    const { database, clock, cluster } = this.deps;
    const { result, written } = await database.prisma.$transaction(async (transaction) => {
      await transaction.$executeRaw`SELECT FROM channel_clock FOR UPDATE`;
      const [drafts, now]: [Draft[], Date] = [[], clock.now()];
      const result = await body({
        transaction,
        now,
        tell: (draft) => void drafts.push(draft),
        audit: async (actor, change) => (actor.kind === "player" ? undefined : audit(transaction, actor, now, change)),
      });
      const query = (values: unknown[]): Promise<Appended[]> => transaction.$queryRawUnsafe(APPEND, ...values);
      return { result, written: drafts.length > 0 ? await append(drafts, now, query) : null };
    });
    if (written) cluster.publish(SEGMENTS, written.segment);
    return { result, receipts: written?.receipts ?? [] };
  }

  drain(): Promise<void> {
    return this.batcher.drain();
  }

  private async commit(drafts: MessageDraft[]): Promise<Receipt[]> {
    const { database, clock, cluster } = this.deps;
    const { segment, receipts } = await append(drafts, clock.now(), async (values) => {
      return (await database.pool.query<Appended>({ name: "journal.append", text: APPEND, values })).rows;
    });
    cluster.publish(SEGMENTS, segment);
    return receipts;
  }
}
