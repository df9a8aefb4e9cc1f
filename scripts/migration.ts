// Writes a migration for what the schema has gained since a commit. Run again with the same name before committing,
// it rewrites that migration and keeps the part that is beyond Prisma.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { Command } from "commander";
import { errorLine } from "@/server/platform/errors";
import { migrationsFolder, readMigrations } from "@/server/platform/migrate";
import { startScratchPostgres } from "@/server/platform/postgres/scratch";
import { BEYOND_PRISMA, currentSchema, diffSchemas, git, schemaAt } from "./schema-diff";

async function writeMigration(name: string, { from }: { from: string }): Promise<void> {
  if (!/^[a-z][a-z0-9_-]*$/.test(name)) throw new Error("The name must be in lower case, like add_channels.");
  const committed = git("ls-tree", "-r", "--name-only", from, "--", "prisma/migrations");
  const drafts = readMigrations().filter((migration) => !committed.includes(`/${migration.name}/`));
  const earlier = drafts.find((draft) => draft.name.replace(/^\d+_/, "") === name);
  for (const other of drafts.filter((draft) => draft !== earlier)) {
    console.error(`Warning: ${other.name} is not in ${from}, so its changes are repeated in this migration.`);
  }

  const postgres = await startScratchPostgres();
  const generated = await diffSchemas(schemaAt(from), currentSchema(), postgres.url).finally(postgres.stop);
  if (!generated) console.error(`The schema has not changed since ${from}, so the migration is yours to fill in.`);

  const markAt = earlier?.sql.indexOf(BEYOND_PRISMA) ?? -1;
  const beyond = earlier && markAt >= 0 ? earlier.sql.slice(markAt) : `${BEYOND_PRISMA}\n`;
  if (earlier) rmSync(join(migrationsFolder, earlier.name), { recursive: true });
  const folder = join(migrationsFolder, `${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}_${name}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "migration.sql"), `${generated}\n\n${beyond}`.trimStart());
  console.log(relative(".", join(folder, "migration.sql")));
}

await new Command("npm run migration --")
  .argument("<name>", "what the migration does, like add_channels")
  .option("--from <revision>", "the commit whose schema the existing migrations lead to", "HEAD")
  .action(writeMigration)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(errorLine(error));
    process.exitCode = 1;
  });
