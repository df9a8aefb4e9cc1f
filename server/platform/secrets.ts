import { randomBytes } from "node:crypto";
import { join } from "node:path";
import type { Database } from "./database";
import { readFileIfPresent, readJsonIfSound, writePrivateFile } from "./private-file";
import type { Settings } from "./settings";

export interface Secrets {
  /** Signs sign-in cookies. */
  authSecret: string;
  /** Signs player tokens. */
  tokenSecret: string;
  /** Signs the join tokens of game sessions. */
  sessionSecret: string;
}

const SECRET_BYTES = 32;

export function newSecret(): string {
  return randomBytes(SECRET_BYTES).toString("base64url");
}

/**
 * The first node to start offers the secrets of its data folder, new ones if it has none, to the database. From then
 * on the database's are the ones that count, so that all nodes agree and a backup carries them along.
 */
export async function loadSecrets(parts: {
  settings: Pick<Settings, "dataDir">;
  database: Pick<Database, "pool">;
}): Promise<Secrets> {
  const path = join(parts.settings.dataDir, "secrets.json");
  const { rows } = await parts.database.pool.query<{ value: Secrets }>(
    `INSERT INTO settings (key, value) VALUES ('secrets', $1)
     ON CONFLICT (key) DO UPDATE SET value = excluded.value || settings.value RETURNING value`,
    [JSON.stringify(completeSecrets(readJsonIfSound<Secrets>(path)))],
  );
  const secrets = rows[0]!.value;
  const text = `${JSON.stringify(secrets, null, 2)}\n`;
  if (text !== readFileIfPresent(path)) writePrivateFile(path, text);
  return secrets;
}

function completeSecrets(found: Partial<Secrets> | null): Secrets {
  const keepOrMake = (value: unknown): string =>
    typeof value === "string" && value.length >= SECRET_BYTES ? value : newSecret();
  return {
    authSecret: keepOrMake(found?.authSecret),
    tokenSecret: keepOrMake(found?.tokenSecret),
    sessionSecret: keepOrMake(found?.sessionSecret),
  };
}
