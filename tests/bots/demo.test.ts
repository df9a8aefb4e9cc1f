import { expect, test, vi } from "vitest";
import { serverForTests } from "@/tests/support/server";
import { DEMANDING_QUEUE } from "./demanding-queue";

// The clock stands still, so no rule ever widens: every match here is one that the bots were made for.
const server = serverForTests({ demo: true });

async function winMatch(people, search) {
  await people[0].must("queue:join", search);
  const matchId = (await people[0].reaches("ready_check")).match.id;
  for (const person of people) await person.must("match:accept", { matchId });
  const { teams, team } = (await people[0].reaches("in_match")).match;
  const ranks = teams.map((_, index) => (index === team ? 1 : 2));
  await people[0].must("match:report", { matchId, ranks });
  const { lastResult } = await people[0].reaches("idle");
  expect(lastResult).toMatchObject({ status: "finished", ranks, rating: { after: expect.any(Number) } });
  return teams.flatMap(({ players }) => players.filter(({ bot }) => bot).map(({ id }) => id));
}

test.each([
  ["ranked-1v1", 1],
  ["casual-1v1", 1],
  ["5v5", 9],
])("a newcomer far from everyone gets a match in %s", async (queue, bots) => {
  const person = await server.player({ ratings: { [queue]: { rating: 4000 } } });
  expect(await winMatch([person], { queue, attributes: { playStyle: "competitive" } })).toHaveLength(bots);
});

test("a party gets a match in 5v5", async () => {
  const party = await Promise.all([200, 900, 400].map((rating) => server.player({ ratings: { "5v5": { rating } } })));
  const { code } = await party[0].must("party:create");
  for (const member of party.slice(1)) await member.must("party:join", { code });
  expect(await winMatch(party, { queue: "5v5" })).toHaveLength(7);
});

test("companions fit a queue of the operator's own, and new ones come for a rematch", async () => {
  const rules = [...DEMANDING_QUEUE.rules, { id: "fresh", type: "noRematch", seconds: 600 }];
  const queue = await server.queue({ ...DEMANDING_QUEUE, rules });
  const person = await server.player({ attributes: { level: 29, conduct: "good" } });
  const search = {
    queue,
    attributes: { mode: "race", maps: ["peaks", "mines"], roles: ["tank"] },
    latencies: { moon: 19 },
  };
  const bots = [...(await winMatch([person], search)), ...(await winMatch([person], search))];
  expect(new Set(bots).size).toBe(10);
});

test("every starter queue has traffic of its own", async () => {
  // Patience holds these bots back until time passes. The steps are small enough for them to answer a ready check.
  const check = async () => {
    await server.advance(3);
    const where = { status: "confirmed", seats: { every: { bot: true } } } as const;
    const matches = await server.database.prisma.match.findMany({ where });
    expect(matches.map(({ queueId }) => queueId)).toEqual(expect.arrayContaining(["ranked-1v1", "casual-1v1", "5v5"]));
  };
  await vi.waitFor(check, { timeout: 90_000, interval: 1000 });
});

test("a companion comes back after a restart to agree with the result", async () => {
  const queue = await server.queue({ readyCheck: false });
  const person = await server.player();
  await person.must("queue:join", { queue });
  const matchId = (await person.reaches("in_match")).match.id;
  await server.restart();
  await person.connect();
  await person.must("match:report", { matchId, ranks: [1, 2] });
  expect((await person.reaches("idle")).lastResult.status).toBe("finished");
});
