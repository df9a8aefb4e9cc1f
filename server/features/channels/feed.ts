import { START_OF_HISTORY, type Timetoken, toTimetoken } from "@/server/core/channels/timetoken";
import type { Database } from "@/server/platform/database";
import { Turns } from "@/server/platform/turns";
import type { Entry, MessageRow, JournalEvent, Segment } from "./entries";
import { MESSAGE_COLUMNS, withinBytes } from "./history";

/** Segments beyond this many are dropped, and read from the database later. */
const MOST_WAITING = 256;
const PAGE_SIZE = 500;

const MISSED = withinBytes(
  `(SELECT ${MESSAGE_COLUMNS} FROM messages WHERE timetoken > $1 AND timetoken <= $2 ORDER BY timetoken LIMIT $3)
   UNION ALL
   (SELECT timetoken, NULL, NULL, NULL, NULL, body, NULL FROM channel_events
     WHERE timetoken > $1 AND timetoken <= $2 ORDER BY timetoken LIMIT $3)
   ORDER BY timetoken LIMIT $3`,
  "ASC",
);

/** A row without a channel is from `channel_events`, with the event as JSON in `message`. */
function entryOf(row: Omit<MessageRow, "channel"> & { channel: string | null }): Entry {
  const timetoken = toTimetoken(row.timetoken);
  if (row.channel === null) return { ...(JSON.parse(row.message) as JournalEvent), timetoken };
  return { ...row, channel: row.channel, kind: "message", timetoken };
}

/** Called again if it fails. `recovered` entries were read from the database, because Redis did not bring them. */
export type Consume = (entries: readonly Entry[], how: { recovered: boolean }) => Promise<void>;

/** Hands this node the journal in order and without gaps, from segments that may come late, early or never. */
export class Feed {
  private head = START_OF_HISTORY;
  /** The journal's end at the last check. Entries up to it that have not arrived by the next check count as lost. */
  private due = START_OF_HISTORY;
  private waiting: Segment[] = [];
  private readonly turns = new Turns();

  constructor(
    private readonly database: Database,
    private readonly consume: Consume,
  ) {}

  startAt(timetoken: Timetoken): void {
    this.head = timetoken;
  }

  get isBehind(): boolean {
    return this.waiting.length > 0 || this.head < this.due;
  }

  receive(segment: Segment): void {
    if (this.waiting.length >= MOST_WAITING) return;
    this.waiting.push(segment);
    // A failure leaves the segment waiting, for `check` to try again and report.
    this.turns.take(() => this.advance()).catch(() => {});
  }

  /** Reads what is overdue from the database, and notes how far the journal has got now. */
  check(latest: Timetoken): Promise<void> {
    return this.turns.take(async () => {
      await this.advance();
      while (this.head < this.due) {
        await this.recover(this.waiting.reduce((end, { after }) => (after < end ? after : end), this.due));
        await this.advance();
      }
      this.due = latest;
    });
  }

  /** Runs a job while no entry is being consumed. */
  whilePaused<T>(job: () => Promise<T>): Promise<T> {
    return this.turns.take(job);
  }

  private async advance(): Promise<void> {
    for (;;) {
      this.waiting = this.waiting.filter(({ through }) => through > this.head);
      const next = this.waiting.find(({ after }) => after <= this.head);
      if (!next) return;
      await this.consume(next.entries, { recovered: false });
      this.head = next.through;
    }
  }

  private async recover(through: Timetoken): Promise<void> {
    if (through <= this.head) return;
    const { rows } = await this.database.pool.query<MessageRow>(MISSED, [this.head, through, PAGE_SIZE]);
    const entries = rows.map(entryOf);
    await this.consume(entries, { recovered: true });
    this.head = entries.at(-1)?.timetoken ?? through;
  }
}
