import { expect, test } from "vitest";
import { findProblems } from "@/server/features/insights/overview/problems";
import { refuseWrites } from "../support/faults";
import { serverForTests } from "../support/server";

const server = serverForTests({ withFaults: true });

const STRICT = { readyCheck: { seconds: 10, punishTimeout: true } };
const ready = async () => {
  const response = await fetch(`${server.url}/readyz`);
  return response.ok ? "ready" : `${response.status} ${(await response.json()).error.message}`;
};
const problem = async (kind: string) => (await findProblems(server.services, [])).find((one) => one.kind === kind);
const warnings = (kind: string) => server.logged.filter(({ outage, level }) => outage === kind && level === "warn");

async function bothPlay({ players, matchId }) {
  await expect.poll(ready).toBe("ready");
  for (const player of players) await player.must("match:accept", { matchId });
  for (const player of players) expect((await player.reaches("in_match")).cooldown).toBeUndefined();
}

test("when open connections go silent, the node serves again by itself, and the ready check gets its time back", async () => {
  const check = await server.readyCheck(await server.queue(STRICT));
  server.cable!.goSilent();
  const answer = check.players[0].send("match:accept", { matchId: check.matchId });
  server.passTime(11);
  expect((await answer).error.code).toBe("unavailable");
  await bothPlay(check);
  expect(await problem("database_away")).toBeDefined();
  expect(warnings("database_away")).toHaveLength(1);
  expect(server.logged.filter(({ level }) => level === "error")).toEqual([]);
});

test.each([
  ["disk_full", "53100", "disk is full"],
  ["database_read_only", "25006", "read-only"],
])("%s is a 503 that says so, costs no player their ready check, and heals", async (kind, code, words) => {
  const check = await server.readyCheck(await server.queue(STRICT));
  const cures = [
    await refuseWrites(server.databaseUrl, "seats", "NEW.answer = 'accept'", { code }),
    await refuseWrites(server.databaseUrl, "audit_entries", "true", { code }),
  ];
  const error = { code: "unavailable", message: expect.stringContaining(words) };
  expect(await server.api("POST", "/keys", { name: "Backend", scopes: ["view"] })).toMatchObject({
    status: 503,
    body: { error },
  });
  expect(await check.players[0].send("match:accept", { matchId: check.matchId })).toMatchObject({ error });
  expect(await ready()).toMatch(new RegExp(`^503 .*${words}`));
  expect((await problem(kind))?.message).toContain(words);
  server.passTime(11);
  await server.services.sweeper.catchUp();

  for (const cure of cures) await cure();
  await bothPlay(check);
  expect((await problem(kind))?.message).toContain("That is over");
  expect(warnings(kind)).toHaveLength(1);
});
