import pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { cannotReach, connectUnchanged } from "./connection";
import { isTlsOptional } from "./connection-tls";
import type { Sql } from "./database";
import { errorLine } from "./errors";
import type { Log } from "./log";
import { MIGRATIONS_TABLE } from "./migrate";

/** A schema that has this migration, the last of release 0.1.0, is one that Matchwright has served from. */
const TELLTALE_MIGRATION = "20261220065921_insights";
/** PostgreSQL cuts longer names short. */
const SCHEMA_NAME_BYTES = 63;

/**
 * Asks the host what DATABASE_URL leaves open, which is whether it has TLS and which schema is ours, and returns an
 * address that says both. Refuses a host whose connections cannot hold locks.
 */
export async function resolveDatabaseUrl(url: string, log: Log): Promise<string> {
  const address = new URL(url);
  const named = address.searchParams.get("schema") || null;
  // Prisma puts the name between quotes without escaping it.
  if (named && (Buffer.byteLength(named) > SCHEMA_NAME_BYTES || /["\0]/.test(named))) {
    const expected = `a name of up to ${SCHEMA_NAME_BYTES} bytes, without double quotes`;
    throw new Refusal("invalid", `The schema in DATABASE_URL must be ${expected}.`);
  }

  const client = await connectUnchanged(url).catch((error: unknown) => {
    if (!isTlsOptional(url) || !/does not support SSL|SSL encryption/.test(errorLine(error))) throw error;
    address.searchParams.set("sslmode", "disable");
    return connectUnchanged(address.href);
  });
  try {
    await refuseSharedSessions(client, address.href);
    const schema = await findSchema(client, named);
    if (named && schema !== named) {
      log.warn(`DATABASE_URL names the schema "${named}", but Matchwright's data is in "${schema}", which is used`);
    }
    address.searchParams.set("schema", schema);
    return address.href;
  } catch (error) {
    throw error instanceof Refusal ? error : cannotReach(url, error);
  } finally {
    await client.end();
  }
}

/**
 * A pooler in transaction mode lends a session for one transaction at a time. It then gives two connections the same
 * session, or, if it takes its sessions in turn, gives one connection several.
 */
async function refuseSharedSessions(first: Sql, url: string): Promise<void> {
  const second = await connectUnchanged(url);
  try {
    const sessions: number[] = [];
    for (const sql of [first, first, second, second, first, second]) {
      sessions.push((await sql.query<{ pid: number }>("SELECT pg_backend_pid() AS pid")).rows[0]!.pid);
    }
    const [a, , b] = sessions;
    if (a !== b && sessions.join() === [a, a, b, b, a, b].join()) return;
    throw new Refusal(
      "invalid",
      "DATABASE_URL names a pooler in transaction mode, where Matchwright cannot hold its locks. Use session mode, or connect to PostgreSQL directly.",
    );
  } finally {
    await second.end();
  }
}

/** Release 0.1.0 ignored `schema=` and kept its data in `public`, so data that is there comes before an empty schema. */
async function findSchema(sql: Sql, named: string | null): Promise<string> {
  const { rows } = await sql.query<{ path: string[] }>("SELECT current_schemas(false)::text[] AS path");
  const candidates = [...(named ? [named] : rows[0]!.path), "public"];
  for (const schema of candidates) if (await holdsOurData(sql, schema)) return schema;
  return candidates[0]!;
}

async function holdsOurData(sql: Sql, schema: string): Promise<boolean> {
  const readable = await sql.query(
    `SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
     WHERE nspname = $1 AND relname = $2 AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')`,
    [schema, MIGRATIONS_TABLE],
  );
  if (readable.rowCount === 0) return false;
  const table = `${pg.escapeIdentifier(schema)}.${MIGRATIONS_TABLE}`;
  return (await sql.query(`SELECT FROM ${table} WHERE migration_name = $1`, [TELLTALE_MIGRATION])).rowCount !== 0;
}
