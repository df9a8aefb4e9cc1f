import type { Sql } from "@/server/platform/database";

const ROWS_AT_A_TIME = 5000;
const ROUNDS = 100;

/** Deletes in short statements, so that no lock is held for long. `table` and `where` are SQL, never a user's text. */
export async function purge(sql: Sql, table: string, where: string, values: unknown[]): Promise<void> {
  const some = `SELECT id FROM ${table} WHERE ${where} LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED`;
  for (let round = 0; round < ROUNDS; round++) {
    const { rowCount } = await sql.query(`DELETE FROM ${table} WHERE id = ANY(ARRAY(${some}))`, values);
    if (rowCount !== ROWS_AT_A_TIME) return;
  }
}
