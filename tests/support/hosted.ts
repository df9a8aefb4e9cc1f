import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { backUp } from "@/server/platform/backup/dump";
import { openBackup, restore } from "@/server/platform/backup/restore";
import { borrowDatabase } from "./database";
import { scratchFolder } from "./scratch";
import { TestServer } from "./server";
import { staffMember } from "./staff";

/** A server on the database that this DATABASE_URL names, until the test ends. */
export function serverOn(databaseUrl: string): Promise<TestServer> {
  const server = new TestServer({ databaseUrl });
  onTestFinished(() => server.stop());
  return server.start();
}

/** Goes through each way in which the product uses its database: migrations, Prisma, plain SQL, locks and backups. */
export async function expectToWorkOn(databaseUrl: string): Promise<void> {
  const file = join(scratchFolder(), "backup");
  const first = await serverOn(databaseUrl);
  await first.player({ id: "saved", name: "Marguerite" });
  const { matchId } = await first.match(await first.queue());
  await staffMember(first, "operator");
  await backUp(first.database.url, file);
  await first.player({ id: "later", name: "Marguerite" });
  await first.stop();

  await restore((await borrowDatabase(databaseUrl)).url, await openBackup(file), `${file}-replaced`);
  const second = await serverOn(databaseUrl);
  expect((await second.api("GET", `/matches/${matchId}`)).body).toMatchObject({ id: matchId });
  expect((await second.api("GET", "/players?search=guerit")).body.items).toMatchObject([{ id: "saved" }]);
  await second.stop();
}
