import { expect, it } from "vitest";
import type { QueueConfigInput } from "@/server/core/queue-config";
import type { TestPlayer } from "../support/player";
import { serverForTests } from "../support/server";

const server = serverForTests();

const FRESH: Partial<QueueConfigInput> = {
  rules: [{ id: "fresh", type: "noRematch", seconds: 60 }],
  readyCheck: { seconds: 10 },
  cooldown: { seconds: [1] },
};

/** The first player spoils a ready check that the rest accept, and queues again. */
async function spoil(queue: string, count: number, how: "decline" | "silence") {
  const { players, matchId } = await server.readyCheck(queue, count);
  const [spoiler, ...rest] = players;
  for (const player of rest) await player.must("match:accept", { matchId });
  if (how === "decline") await spoiler.must("match:decline", { matchId });
  await server.advance(how === "decline" ? 2 : 10);
  await spoiler.reaches("idle");
  await spoiler.must("queue:join", { queue });
  await server.settle();
  return { spoiler, rest };
}

const matchesOf = (queueId: string) => server.database.prisma.match.count({ where: { queueId } });
const matchOf = async (player: TestPlayer) => (await player.reaches("ready_check")).match.id;

it.each(["decline", "silence"] as const)("keeps two apart for the rule's time after a %s", async (how) => {
  const queue = await server.queue(FRESH);
  const { spoiler, rest } = await spoil(queue, 2, how);
  await server.advance(55);
  expect(await matchesOf(queue)).toBe(1);
  await server.advance(6);
  expect(await matchOf(spoiler)).toBe(await matchOf(rest[0]));
});

it.each([
  ["two teams", [{ name: "side", count: 2, size: 2 }]],
  ["one team", [{ name: "crew", size: 4 }]],
])("keeps those who accepted together, and the one who did not out, with %s", async (_, teams) => {
  const queue = await server.queue({ ...FRESH, teams });
  const { spoiler, rest } = await spoil(queue, 4, "silence");
  expect(await matchesOf(queue)).toBe(1);
  const newcomer = await server.player();
  await newcomer.must("queue:join", { queue });
  for (const player of rest) expect(await matchOf(player)).toBe(await matchOf(newcomer));
  expect(spoiler.state.status).toBe("queued");
});

it("offers them each other again without the rule", async () => {
  const queue = await server.queue({ ...FRESH, rules: [] });
  await spoil(queue, 2, "silence");
  expect(await matchesOf(queue)).toBe(2);
});
