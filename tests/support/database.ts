import { randomBytes } from "node:crypto";
import { siblingDatabaseUrl, withConnection } from "@/server/platform/connection";
import { resolveDatabaseUrl } from "@/server/platform/database-url";
import { createLog } from "@/server/platform/log";
import { migrate } from "@/server/platform/migrate";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";

export interface TestDatabase {
  url: string;
  drop(): Promise<void>;
}

/** Vitest's global setup: one PostgreSQL for the run, whose own database, migrated, is the template of the others. */
export async function setup(): Promise<() => Promise<void>> {
  const postgres = await startScratchPostgres();
  try {
    await migrate(postgres.url);
  } catch (error) {
    await postgres.stop();
    throw error;
  }
  process.env.MATCHWRIGHT_TEST_TEMPLATE_URL = postgres.url;
  return postgres.stop;
}

/** A database of the test's own, with every migration applied unless it is asked to be `empty`. */
export async function createTestDatabase({ empty = false } = {}): Promise<TestDatabase> {
  const templateUrl = process.env.MATCHWRIGHT_TEST_TEMPLATE_URL;
  if (!templateUrl) throw new Error("Only tests under tests/ have a database.");
  const administer = async (statement: string): Promise<void> => {
    await withConnection(siblingDatabaseUrl(templateUrl, "postgres"), (client) => client.query(statement));
  };
  const name = `test_${randomBytes(8).toString("hex")}`;
  await administer(`CREATE DATABASE ${name} TEMPLATE ${empty ? "template0" : new URL(templateUrl).pathname.slice(1)}`);
  return {
    url: siblingDatabaseUrl(templateUrl, name),
    drop: () => administer(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`),
  };
}

/** Makes ready the database that a DATABASE_URL names, and leaves it in place afterwards. */
export async function borrowDatabase(databaseUrl: string): Promise<TestDatabase> {
  const url = await resolveDatabaseUrl(databaseUrl, createLog({ logLevel: "silent" }));
  await migrate(url);
  return { url, drop: async () => {} };
}
