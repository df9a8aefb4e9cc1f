import pg from "pg";
import { Refusal } from "@/server/core/refusal";
import { errorLine } from "./errors";

const CONNECT_TIMEOUT_MS = 5000;

/** PostgreSQL settings for one session, by name. Values hold no spaces. */
export type SessionSettings = Record<string, string | number>;

export function connectionConfig(url: string, session: SessionSettings = {}): pg.ClientConfig {
  // pg lets a URL's `options` replace those given beside it, so ours are added to the URL's own.
  const address = new URL(url);
  const ours = Object.entries({ TimeZone: "UTC", ...session }).map(([name, value]) => `-c ${name}=${value}`);
  address.searchParams.set("options", [...address.searchParams.getAll("options"), ...ours].join(" "));
  return {
    connectionString: address.href,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    fallback_application_name: "matchwright",
  };
}

/** Opens a connection outside the pool. */
export async function connect(url: string, session?: SessionSettings): Promise<pg.Client> {
  const client = new pg.Client(connectionConfig(url, session));
  // A lost connection also fails the current or the next query, which is where it is dealt with.
  client.on("error", () => {});
  try {
    await client.connect();
  } catch (error) {
    const { host, pathname } = new URL(url);
    throw new Refusal(
      "unavailable",
      `Cannot reach the database at ${host}${pathname} (${errorLine(error)}). Check DATABASE_URL and that PostgreSQL is running.`,
    );
  }
  return client;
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
