import { EventEmitter } from "node:events";
import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { connectionConfig, schemaOf } from "./connection";
import { errorCode, errorLine } from "./errors";
import { PrismaClient, type Prisma } from "./generated/client";
import type { Log } from "./log";
import { SilenceWatch } from "./silence-watch";

/** With the connection for locks and one for a backup or a preview, a node fits PgBouncer's default pool of 20. */
const POOL_SIZE = 18;
/** A frozen node's row locks are freed after this long. A slow transaction can raise it with SET LOCAL. */
const IDLE_IN_TRANSACTION_MS = 4000;
/** None of our own locks is held for so long. Somebody else's must not hang every command. */
const LOCK_WAIT_MS = 15_000;
/** How long a statement may be silent while new connections fail too. */
const SILENT_AND_UNREACHABLE_MS = 7000;
/** Jobs that meet an outage within this long of each other share one warning. */
const SAME_OUTAGE_MS = 30_000;

export type Transaction = Prisma.TransactionClient;
export type Sql = Pick<pg.PoolClient, "query">;

/** Prisma and plain SQL, over one pool of connections. */
export interface Database {
  prisma: PrismaClient;
  pool: pg.Pool;
  url: string;
  /** Connections were closed after so long a silence; PostgreSQL refused a statement. */
  events: EventEmitter<{ silence: [silentMs: number]; refusal: [error: Error] }>;
  close(): Promise<void>;
}

/** Connects on first use, and again by itself after an outage. */
export function openDatabase(url: string, log: Log): Database {
  const session = {
    idle_in_transaction_session_timeout: IDLE_IN_TRANSACTION_MS,
    lock_timeout: LOCK_WAIT_MS,
    jit: "off",
  };
  const config = connectionConfig(url, session);
  const events: Database["events"] = new EventEmitter();
  const idle = new Set<pg.ClientBase>();
  const silence = new SilenceWatch({
    config,
    whileUnreachableMs: SILENT_AND_UNREACHABLE_MS,
    onSilence(silentMs) {
      events.emit("silence", silentMs);
      // They have probably gone the same way, and finding that out would cost each a command.
      return idle as Set<pg.Client>;
    },
  });
  const pool = new pg.Pool({
    ...config,
    max: POOL_SIZE,
    idleTimeoutMillis: 60_000,
    async onConnect(base) {
      const client = base as pg.Client;
      // The pool listens only to its idle clients, and an error that nobody listens to ends the process.
      client.on("error", (error) => log.debug({ reason: errorLine(error) }, "A database connection was lost"));
      client.connection.on("errorMessage", (error: Error) => events.emit("refusal", error));
      await Promise.resolve(config.onConnect?.(client));
      await silence.add(client);
    },
  });
  pool.on("acquire", (client) => idle.delete(client));
  pool.on("release", (_, client) => idle.add(client));
  pool.on("remove", (client) => idle.delete(client));
  pool.on("error", () => {});

  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool, { schema: schemaOf(url) }),
    transactionOptions: { maxWait: 10_000, timeout: 60_000 },
  });
  let closing: Promise<void> | undefined;
  return { prisma, pool, url, events, close: () => (closing ??= prisma.$disconnect().then(() => pool.end())) };
}

const AWAY_CODES = new Set([
  ...["ECONNREFUSED", "ECONNRESET", "EPIPE", "ETIMEDOUT", "ENOTFOUND", "EAI_AGAIN", "EHOSTUNREACH", "ENETUNREACH"],
  // PostgreSQL: a full disk; a lock that was not freed in time.
  ...["53100", "55P03"],
  // PostgreSQL: connection failures; shutting down, crashed or starting; timed-out sessions; full; now a standby.
  ...["08000", "08001", "08003", "08004", "08006", "57P01", "57P02", "57P03", "57P05", "25P03", "53300", "25006"],
  // Prisma: unreachable, timed out, closed, no free connection.
  ...["P1001", "P1002", "P1008", "P1017", "P2024", "P2037"],
]);
const AWAY_KINDS = new Set(["DatabaseNotReachable", "ConnectionClosed", "SocketTimeout", "TooManyConnections"]);
/** pg gives these no code. Anchored, because other messages can quote what a user typed. */
const AWAY_MESSAGE =
  /^(Connection terminated|timeout exceeded when trying to connect|timeout expired|Query read timeout|Client (has encountered a connection error|was closed) and is not queryable|Cannot use a pool after calling end|(Transaction API error: )?Unable to start a transaction)/;
const MAX_CAUSE_DEPTH = 6;

const lastOutageAt = new WeakMap<Log, number>();

/** An outage is one warning, however many jobs meet it, since it mends by itself. A fault is logged with its stack. */
export function logFailure(log: Log, error: unknown, what: string, about: object = {}): void {
  if (!isDatabaseAway(error)) return log.error({ err: error, ...about }, `${what} failed`);
  const isKnown = performance.now() - (lastOutageAt.get(log) ?? -Infinity) < SAME_OUTAGE_MS;
  lastOutageAt.set(log, performance.now());
  log[isKnown ? "debug" : "warn"]({ reason: errorLine(error), ...about }, `${what} is waiting for the database`);
}

interface DriverError {
  kind?: string;
  severity?: string;
  message?: string;
  cause?: unknown;
  meta?: { driverAdapterError?: unknown };
}

/** An error, and those that Prisma and pg have wrapped in it. */
function causesOf(error: unknown): DriverError[] {
  const causes: DriverError[] = [];
  for (let current = error; causes.length < MAX_CAUSE_DEPTH && typeof current === "object" && current !== null;) {
    const cause: DriverError = current;
    causes.push(cause);
    current = cause.meta?.driverAdapterError ?? cause.cause;
  }
  return causes;
}

/** Whether an error from pg or Prisma means that the database cannot serve, so that a later try may succeed. */
export function isDatabaseAway(error: unknown): boolean {
  return causesOf(error).some(
    (cause) =>
      AWAY_CODES.has(errorCode(cause) ?? "") ||
      AWAY_KINDS.has(cause.kind ?? "") ||
      // PostgreSQL ended the session or would not begin one, as when an administrator has closed the database.
      cause.severity === "FATAL" ||
      cause.severity === "PANIC" ||
      AWAY_MESSAGE.test(cause.message ?? ""),
  );
}

/** The outage, if the error is that of a database which answers but stores nothing. */
export function writeRefusalOf(error: unknown): "disk_full" | "database_read_only" | null {
  const codes = causesOf(error).map(errorCode);
  if (codes.includes("53100")) return "disk_full";
  return codes.includes("25006") ? "database_read_only" : null;
}
