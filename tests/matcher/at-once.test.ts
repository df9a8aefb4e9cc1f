import { expect, it, vi } from "vitest";
import { Loop } from "@/server/platform/loop";
import { serverForTests } from "../support/server";

const server = serverForTests();

/** From now on only a join starts a pass, and all joins come at the same moment however slow the machine is. */
async function stopTimers() {
  await server.settle();
  vi.spyOn(Loop.prototype, "runNow").mockResolvedValue();
  vi.spyOn(performance, "now").mockReturnValue(performance.now());
}

it("matches pair after pair without the timer", async () => {
  const queue = await server.queue();
  await stopTimers();
  for (let pair = 0; pair < 5; pair++) expect((await server.readyCheck(queue)).players).toHaveLength(2);
});

it("gathers the arrivals of a busy queue, and so pairs the closest", async () => {
  const queue = await server.queue({
    rules: [{ id: "skill", type: "spread", attribute: "rating", max: 100, weight: 1 }],
  });
  const join = async (rating: number) => {
    const player = await server.player({ ratings: { [queue]: { rating } } });
    await player.must("queue:join", { queue });
    return player;
  };
  await stopTimers();
  for (const rating of [100, 500, 900]) await join(rating);
  const players = [await join(1500), await join(1590), await join(1501), await join(1591)];
  expect(await server.database.prisma.match.count({ where: { queueId: queue } })).toBe(0);
  vi.restoreAllMocks();
  await server.settle();
  const [a, b, c, d] = await Promise.all(players.map(async (player) => (await player.reaches("ready_check")).match.id));
  expect([a, b]).toEqual([c, d]);
});
