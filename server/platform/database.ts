import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { connectionConfig, schemaOf } from "./connection";
import { errorCode, errorLine } from "./errors";
import { PrismaClient, type Prisma } from "./generated/client";
import type { Log } from "./log";

/** With the connection for locks and one for a backup or a preview, a node fits PgBouncer's default pool of 20. */
const POOL_SIZE = 18;
/** A frozen node's row locks are freed after this long. A slow transaction can raise it with SET LOCAL. */
const IDLE_IN_TRANSACTION_MS = 4000;

export type Transaction = Prisma.TransactionClient;
export type Sql = Pick<pg.PoolClient, "query">;

/** Prisma and plain SQL, over one pool of connections. */
export interface Database {
  prisma: PrismaClient;
  pool: pg.Pool;
  url: string;
  close(): Promise<void>;
}

/** Connects on first use, and again by itself after an outage. */
export function openDatabase(url: string, log: Log): Database {
  const pool = new pg.Pool({
    ...connectionConfig(url, { idle_in_transaction_session_timeout: IDLE_IN_TRANSACTION_MS, jit: "off" }),
    max: POOL_SIZE,
    idleTimeoutMillis: 60_000,
  });
  // The pool listens only to its idle clients, and an error that nobody listens to ends the process.
  const noteLoss = (error: Error): void => log.debug({ reason: errorLine(error) }, "A database connection was lost");
  pool.on("connect", (client) => client.on("error", noteLoss));
  pool.on("error", () => {});

  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool, { schema: schemaOf(url) }),
    transactionOptions: { maxWait: 10_000, timeout: 60_000 },
  });
  let closing: Promise<void> | undefined;
  return { prisma, pool, url, close: () => (closing ??= prisma.$disconnect().then(() => pool.end())) };
}

const AWAY_CODES = new Set([
  ...["ECONNREFUSED", "ECONNRESET", "EPIPE", "ETIMEDOUT", "ENOTFOUND", "EAI_AGAIN", "EHOSTUNREACH", "ENETUNREACH"],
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

/** An outage is a warning of one line, since it mends by itself. Anything else is a fault, logged with its stack. */
export function logFailure(log: Log, error: unknown, what: string, about: object = {}): void {
  if (isDatabaseAway(error)) log.warn({ reason: errorLine(error), ...about }, `${what} is waiting for the database`);
  else log.error({ err: error, ...about }, `${what} failed`);
}

/** Whether an error from pg or Prisma means that the database is out of reach, so that a later try may succeed. */
export function isDatabaseAway(error: unknown): boolean {
  let current = error;
  for (let depth = 0; depth < MAX_CAUSE_DEPTH && typeof current === "object" && current !== null; depth++) {
    const { kind, severity, message, cause, meta } = current as {
      kind?: string;
      severity?: string;
      message?: string;
      cause?: unknown;
      meta?: { driverAdapterError?: unknown };
    };
    if (AWAY_CODES.has(errorCode(current) ?? "") || AWAY_KINDS.has(kind ?? "")) return true;
    // PostgreSQL ended the session or would not begin one, as when an administrator has closed the database.
    if (severity === "FATAL") return true;
    if (AWAY_MESSAGE.test(message ?? "")) return true;
    current = meta?.driverAdapterError ?? cause;
  }
  return false;
}
