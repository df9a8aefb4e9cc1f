import type pg from "pg";
import { isDatabaseAway, type Sql } from "./database";

/** Small enough that no statement holds its locks for long. */
const ROWS_PER_DELETE = 5000;
/** A call stops here, so that a shutdown never waits long for it. The next call carries on. */
const DELETES_PER_CALL = 100;

/** A transaction of plain SQL, which begins with the statement `first` if given. It commits when `body` resolves. */
export async function inTransaction<T>(pool: pg.Pool, body: (sql: Sql) => Promise<T>, first = ""): Promise<T> {
  const client = await pool.connect();
  let broken = false;
  try {
    await client.query(`BEGIN; ${first}`);
    const result = await body(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    await client.query("ROLLBACK").catch(() => (broken = true));
    // After a failover this connection may lead to a standby, and a new one to the primary.
    broken ||= isDatabaseAway(error);
    throw error;
  } finally {
    client.release(broken);
  }
}

/** Deletes old rows a few thousand at a time, passing over locked ones. `table` and `condition` are SQL, and never a user's text. */
export async function deleteInSteps(sql: Sql, table: string, condition: string, values: unknown[]): Promise<void> {
  const some = `SELECT ctid FROM ${table} WHERE ${condition} LIMIT ${ROWS_PER_DELETE} FOR UPDATE SKIP LOCKED`;
  for (let step = 0; step < DELETES_PER_CALL; step++) {
    const { rowCount } = await sql.query(`DELETE FROM ${table} WHERE ctid = ANY(ARRAY(${some}))`, values);
    if (rowCount !== ROWS_PER_DELETE) return;
  }
}
