type Kind = "TABLE" | "VIEW" | "SEQUENCE" | "TYPE" | "FUNCTION";

const NAME = String.raw`("[^"]+"|\w+)`;
const STATEMENT = new RegExp(
  String.raw`(?:^|;)\s*(CREATE|DROP|ALTER) (?:OR REPLACE |UNLOGGED )?(TABLE|VIEW|SEQUENCE|TYPE|FUNCTION) ` +
    String.raw`(?:IF (?:NOT )?EXISTS )?${NAME}(?:\s+RENAME TO ${NAME})?`,
  "gim",
);

const unquoted = (name: string): string => (name.startsWith('"') ? name.slice(1, -1) : name.toLowerCase());

/**
 * The names of what these migrations leave in a schema. This is how we tell our own from another program's, so a test
 * compares it with what the real migrations make.
 */
export function objectsMadeBy(migrations: { sql: string }[]): Record<Kind, string[]> {
  const made: Record<Kind, string[]> = { TABLE: [], VIEW: [], SEQUENCE: [], TYPE: [], FUNCTION: [] };
  for (const { sql } of migrations) {
    for (const [, verb, word, name, newName] of sql.matchAll(STATEMENT)) {
      const kind = word!.toUpperCase() as Kind;
      const action = verb!.toUpperCase();
      if (action === "ALTER" && !newName) continue;
      made[kind] = made[kind].filter((other) => other !== unquoted(name!));
      if (action !== "DROP") made[kind].push(unquoted(newName ?? name!));
    }
  }
  return made;
}
