import type { Socket } from "node:net";
import pg from "pg";
import { withinTime } from "./time-limit";

/** Silence is counted in ticks, so that time in which this process stood still is not held against PostgreSQL. */
const TICK_MS = 500;
/** After this long without a byte of an answer, PostgreSQL is asked what the session is doing. */
const ASK_AFTER_MS = 3000;
const ANSWER_WITHIN_MS = 3000;
/** A large statement gets time to arrive, at 100 kB a second. */
const SLOWEST_BYTES_PER_MS = 100;
/** How long a statement may be silent while PostgreSQL is up but takes no more connections, and so cannot be asked. */
const WHILE_REFUSED_MS = 600_000;

// A pooler gives its clients made-up process ids, and after a failover the same id can be another session's.
const SESSION = `pid || ' ' || coalesce(extract(epoch FROM backend_start)::text, '')`;
const OWN_SESSION = `SELECT ${SESSION} AS id FROM pg_stat_get_activity(pg_backend_pid())`;
// A session that waits for us, while we wait for it, has lost a question or an answer.
const WORKING = `SELECT ${SESSION} AS id FROM pg_stat_activity
  WHERE ${SESSION} = ANY($1) AND wait_event_type IS DISTINCT FROM 'Client'`;
const END_SESSIONS = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE ${SESSION} = ANY($1)`;

interface Watched {
  client: pg.Client;
  sessionId: string | null;
  bytesRead: number;
  /** What had been written when the last statement ended. */
  bytesWritten: number;
  /** Since the last byte, or since PostgreSQL last said that the statement is running. */
  silentMs: number;
}

export interface SilenceOptions {
  /** For the new connection over which PostgreSQL is asked. */
  config: pg.ClientConfig;
  /** How long a statement may be silent while new connections fail too. */
  whileUnreachableMs: number;
  /** Silent connections were closed. Returns others to close with them. */
  onSilence?(silentMs: number): Iterable<pg.Client>;
}

const socketOf = (client: pg.Client): Socket => client.connection.stream as Socket;
const awaitsAnswer = (client: pg.Client): boolean => !(client as { readyForQuery?: boolean }).readyForQuery;

/**
 * Closes connections that have gone silent, as they do after a failover, which fails their statements as an outage.
 * A statement may take as long as it needs, provided that PostgreSQL says that it is working on it.
 */
export class SilenceWatch {
  private readonly watched = new Map<pg.Client, Watched>();
  private ticks: NodeJS.Timeout | undefined;
  private isAsking = false;

  constructor(private readonly options: SilenceOptions) {}

  /** Watches a client from just after it has connected until it ends. */
  async add(client: pg.Client): Promise<void> {
    const one: Watched = { client, sessionId: null, bytesRead: 0, bytesWritten: 0, silentMs: 0 };
    if (this.watched.size === 0) this.ticks = setInterval(() => this.tick(), TICK_MS).unref();
    this.watched.set(client, one);
    // Before the client's own listener, which sends the next statement.
    client.connection.prependListener("readyForQuery", () => (one.bytesWritten = socketOf(client).bytesWritten));
    client.once("end", () => {
      this.watched.delete(client);
      if (this.watched.size === 0) clearInterval(this.ticks);
    });
    one.sessionId = (await client.query<{ id: string }>(OWN_SESSION)).rows[0]?.id ?? null;
  }

  private tick(): void {
    for (const one of this.watched.values()) {
      const socket = socketOf(one.client);
      const { bytesRead, writableEnded } = socket;
      if (bytesRead === one.bytesRead && (writableEnded || awaitsAnswer(one.client))) one.silentMs += TICK_MS;
      else Object.assign(one, { bytesRead, silentMs: 0 });
      // Not even the goodbye is answered.
      if (writableEnded && one.silentMs >= ASK_AFTER_MS) socket.destroy();
    }
    const suspects = [...this.watched.values()].filter((one) => isSilentFor(one, ASK_AFTER_MS));
    if (suspects.length === 0 || this.isAsking) return;
    this.isAsking = true;
    void this.askAbout(suspects).finally(() => (this.isAsking = false));
  }

  private async askAbout(suspects: Watched[]): Promise<void> {
    const asker = new pg.Client(this.options.config).on("error", () => {});
    const ask = (text: string, about: Watched[]): Promise<pg.QueryResult<{ id: string }>> =>
      withinTime(asker.query(text, [about.map(({ sessionId }) => sessionId)]), ANSWER_WITHIN_MS, "no answer");
    try {
      await asker.connect();
      const working = new Set<string | null>((await ask(WORKING, suspects)).rows.map(({ id }) => id));
      for (const one of suspects) if (working.has(one.sessionId)) one.silentMs = 0;
      // An answer may have left just before the question came. A session still without an id may be queued by a pooler.
      await new Promise((resolve) => setTimeout(resolve, 2 * TICK_MS).unref());
      const closed = this.close(suspects, (one) => (one.sessionId ? ASK_AFTER_MS : 2 * ASK_AFTER_MS));
      // The sessions would otherwise keep their locks and their places.
      if (closed.length > 0) await ask(END_SESSIONS, closed).catch(() => {});
    } catch (error) {
      const isUp = error instanceof pg.DatabaseError && error.code === "53300";
      this.close(suspects, () => (isUp ? WHILE_REFUSED_MS : this.options.whileUnreachableMs));
    } finally {
      void asker.end();
      socketOf(asker).destroySoon();
    }
  }

  private close(suspects: Watched[], limitMs: (one: Watched) => number): Watched[] {
    const silent = suspects.filter((one) => isSilentFor(one, limitMs(one)));
    if (silent.length === 0) return [];
    const others = this.options.onSilence?.(Math.max(...silent.map(({ silentMs }) => silentMs))) ?? [];
    const closed = [...silent, ...[...others].flatMap((client) => this.watched.get(client) ?? [])];
    for (const { client } of closed) {
      socketOf(client).destroy(Object.assign(new Error("The database connection went silent"), { code: "ETIMEDOUT" }));
    }
    return closed;
  }
}

function isSilentFor({ client, silentMs, bytesRead, bytesWritten }: Watched, limitMs: number): boolean {
  const socket = socketOf(client);
  const sendingMs = Math.floor((socket.bytesWritten - bytesWritten) / SLOWEST_BYTES_PER_MS);
  return !socket.destroyed && socket.bytesRead === bytesRead && silentMs >= limitMs + sendingMs;
}
