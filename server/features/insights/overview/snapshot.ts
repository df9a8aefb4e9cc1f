import type { Database, Sql } from "@/server/platform/database";

/** Lets several statements see the same moment, so that figures shown side by side agree. */
export async function inSnapshot<T>({ pool }: Database, read: (sql: Sql) => Promise<T>): Promise<T> {
  const client = await pool.connect();
  try {
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    const result = await read(client);
    await client.query("COMMIT");
    client.release();
    return result;
  } catch (error) {
    // Closing the connection also ends its transaction.
    client.release(true);
    throw error;
  }
}
