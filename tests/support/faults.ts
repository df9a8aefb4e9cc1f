import pg from "pg";
import { onTestFinished } from "vitest";
import { query } from "./scratch";
import { newId } from "./server";

/** Makes PostgreSQL refuse writes to the rows of a table that fit `when`, until the returned function or the test ends it. */
export async function refuseWrites(
  url: string,
  table: string,
  when: string,
  { code = "P0001", on = "INSERT OR UPDATE" } = {},
) {
  const name = pg.escapeIdentifier(newId("fault"));
  await query(
    url,
    `CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'planted' USING ERRCODE = '${code}'; END $$;
     CREATE TRIGGER ${name} BEFORE ${on} ON ${table} FOR EACH ROW WHEN (${when}) EXECUTE FUNCTION ${name}()`,
  );
  const cure = async () => void (await query(url, `DROP FUNCTION IF EXISTS ${name} CASCADE`));
  onTestFinished(cure);
  return cure;
}
