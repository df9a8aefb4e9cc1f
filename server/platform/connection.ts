import pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { withTlsForPg } from "./connection-tls";
import { errorLine } from "./errors";
import { SilenceWatch } from "./silence-watch";

const CONNECT_TIMEOUT_MS = 5000;
/** How long a statement may be silent while new connections fail too. A migration or a backup is dear to repeat. */
const SILENT_AND_UNREACHABLE_MS = 60_000;

/** What to do about a failure to connect, by the first pattern that its message fits. */
const REMEDIES: [RegExp, string][] = [
  [
    /does not match certificate/,
    "Use a host name that the certificate has. To check only who signed it, add uselibpqcompat=true&sslmode=verify-ca to DATABASE_URL, beside sslrootcert.",
  ],
  [/certificate has expired|certificate is not yet valid/, "Check this machine's clock, and the host's certificate."],
  [
    /self.signed certificate|unable to (verify|get) .*certificate/,
    "Add sslrootcert=FILE to DATABASE_URL, with the certificate of the host's authority. To encrypt without checking, use sslmode=require and no sslrootcert.",
  ],
  [/valid client certificate/, "Add sslcert=FILE&sslkey=FILE to DATABASE_URL."],
  [/does not support SSL/, "Turn TLS on at the host, or put sslmode=disable in DATABASE_URL."],
  [
    /no encryption|SSL off|(SSL|TLS).* required|insecure/,
    "If the host needs TLS, add sslmode=require to DATABASE_URL.",
  ],
  [/unsupported startup parameter/, "The pooler does not pass that on. Take it out of DATABASE_URL."],
  [/Query read timeout/, "If a pooler stands in front, its pool may be too small."],
];

/** PostgreSQL settings for one session, by name. */
export type SessionSettings = Record<string, string | number>;

/** The schema that holds our tables. `resolveDatabaseUrl` writes it into the address. */
export function schemaOf(url: string): string {
  return new URL(url).searchParams.get("schema") || "public";
}

/** Tells apart the names of installations that share a database. Those in `public` keep the names of release 0.1.0. */
export function nameInSchema(url: string, name: string): string {
  const schema = schemaOf(url);
  return schema === "public" ? name : `${name}@${schema}`;
}

/** For a pool. Settings are made after connecting, because PgBouncer refuses them as startup parameters. */
export function connectionConfig(url: string, session: SessionSettings = {}): pg.PoolConfig {
  const settings = { TimeZone: "UTC", search_path: pg.escapeIdentifier(schemaOf(url)), ...session };
  return { ...clientConfig(url), onConnect: (client) => applySettings(client, settings) };
}

function clientConfig(url: string): pg.ClientConfig {
  return {
    connectionString: withTlsForPg(url),
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    fallback_application_name: "matchwright",
  };
}

async function applySettings(client: pg.ClientBase, settings: SessionSettings): Promise<void> {
  const text = "SELECT set_config(key, value, false) FROM json_each_text($1)";
  const query = { text, values: [JSON.stringify(settings)], query_timeout: CONNECT_TIMEOUT_MS };
  await client.query(query);
}

/** Opens a connection outside the pool. */
export function connect(url: string, session?: SessionSettings): Promise<pg.Client> {
  return open(url, connectionConfig(url, session));
}

/** Opens a connection that keeps the host's own settings, the search path among them. */
export function connectUnchanged(url: string): Promise<pg.Client> {
  return open(url, { ...clientConfig(url), query_timeout: CONNECT_TIMEOUT_MS });
}

async function open(url: string, config: pg.PoolConfig): Promise<pg.Client> {
  const client = new pg.Client(config);
  // A lost connection also fails the current or the next query, which is where it is dealt with.
  client.on("error", () => {});
  try {
    await client.connect();
    await Promise.resolve(config.onConnect?.(client));
    await new SilenceWatch({ config, whileUnreachableMs: SILENT_AND_UNREACHABLE_MS }).add(client);
  } catch (error) {
    void client.end();
    throw cannotReach(url, error);
  }
  return client;
}

export function cannotReach(url: string, error: unknown): Refusal {
  const { host, pathname } = new URL(url);
  const reason = errorLine(error);
  const remedy =
    REMEDIES.find(([pattern]) => pattern.test(reason))?.[1] ?? "Check DATABASE_URL and that PostgreSQL is running.";
  return new Refusal("unavailable", `Cannot reach the database at ${host}${pathname} (${reason}). ${remedy}`);
}

export async function withConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = await connect(url);
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

/** The address of another database on the same server. */
export function siblingDatabaseUrl(url: string, name: string): string {
  const sibling = new URL(url);
  sibling.pathname = `/${name}`;
  return sibling.href;
}
