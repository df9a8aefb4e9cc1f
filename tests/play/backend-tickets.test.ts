import { describe, expect, it } from "vitest";
import { poolTicket } from "@/server/features/matcher/pool-rows";
import { hasPlayersPrivateCode } from "@/server/features/play/tickets/authors";
import { listWaitingTickets } from "@/server/features/play/tickets/waiting-tickets";
import { must } from "../support/channels";
import { serverForTests } from "../support/server";

const server = serverForTests();

const attributes = {
  toxicity: { type: "choice", values: ["low", "high"], default: "low", source: "profile" },
  role: { type: "text", source: "player" },
  map: { type: "text", source: "player" },
};
const teamsOf = (size) => [{ name: "team", count: 2, size }];
const newQueue = (config = {}) => server.queue({ attributes, teams: teamsOf(2), maxWaitSeconds: 100, ...config });
const HIGH = { attributes: { toxicity: "high" } };

const post = (queue, players, given = {}, filters = undefined) =>
  must(server, "POST", "/tickets", { queue, players: players.map(({ id }) => ({ id, ...given })), filters });

/** The player's ticket as the matcher reads it. */
async function seen(player) {
  const { ticketId } = await server.database.prisma.player.findUnique({ where: { id: player.id } });
  const row = await server.services.tickets.get(ticketId);
  const { config } = server.services.catalog.get(row.queueId);
  const { players, filters } = poolTicket(config, { ...row, sinceMs: 0 });
  const { attributes, latencies } = players.find(({ id }) => id === player.id);
  return { ...attributes, latencies, filters, madeBy: row.madeBy, ownCode: hasPlayersPrivateCode(config, row) };
}

async function party(...profiles) {
  const members = await Promise.all(profiles.map((profile) => server.player(profile)));
  const { code } = await members[0].must("party:create");
  for (const member of members.slice(1)) await member.must("party:join", { code });
  return members;
}

it.each([
  {},
  { attributes: { role: "healer" }, latencies: { eu: 1, us: 1 }, filters: { code: "mine" } },
  { filters: { other: "mine" } },
])("keeps what a backend gave when its player joins with %j", async (own) => {
  const [queue, player] = [await newQueue(), await server.player()];
  const given = { attributes: { toxicity: "high", role: "tank" }, latencies: { eu: 90 } };
  const { id } = await post(queue, [player], given, { code: "cup" });
  expect((await player.must("queue:join", { queue, ...own })).ticketId).toBe(id);
  await must(server, "PUT", `/players/${player.id}`, { name: "Renamed" });
  const kept = { ...given.attributes, latencies: { eu: 90 }, filters: { code: "cup" } };
  expect(await seen(player)).toEqual({ ...kept, madeBy: "backend", ownCode: false });
});

it("lets a player fill what the backend left open, and knows whose code that is", async () => {
  const [queue, player] = [await newQueue(), await server.player()];
  await post(queue, [player], HIGH);
  await player.must("queue:join", { queue, attributes: { map: "dunes" }, filters: { code: "mine" } });
  expect(await seen(player)).toMatchObject({ toxicity: "high", map: "dunes", ownCode: true });
  await player.must("queue:join", { queue, filters: { map: "dunes" } });
  expect(await seen(player)).toMatchObject({ toxicity: "high", filters: { map: "dunes" }, ownCode: false });
});

it("counts a backend's attributes over a socket's ticket, until the backend takes them back", async () => {
  const [queue, player] = [await newQueue(), await server.player()];
  const own = { latencies: { eu: 20 }, filters: { code: "mine" } };
  await player.must("queue:join", { queue, attributes: { role: "healer" }, ...own });
  await post(queue, [player], { attributes: { toxicity: "high", role: "tank" } });
  expect(await seen(player)).toEqual({ toxicity: "high", role: "tank", ...own, madeBy: "player", ownCode: true });
  const { items } = await listWaitingTickets(server.database.pool, server.services.catalog.get(queue), { limit: 1 });
  expect(items[0].players[0].attributes).toEqual({ toxicity: "high", role: "tank" });
  await post(queue, [player], {}, { code: "cup" });
  expect(await seen(player)).toMatchObject({
    toxicity: "low",
    role: "healer",
    filters: { code: "cup" },
    ownCode: false,
  });
});

it("never lets a prepared value beat the profile", async () => {
  const queue = await newQueue();
  const [leader, member] = await party({}, HIGH);
  await post(queue, [member, leader]);
  await member.must("party:prepare", { attributes: { toxicity: "low", role: "healer" } });
  await leader.must("queue:join", { queue });
  expect(await seen(member)).toMatchObject({ toxicity: "high", role: "healer" });
});

it("keeps what a backend gave during a ready check, for the requeue", async () => {
  const queue = await newQueue({ teams: teamsOf(1) });
  const { players, matchId } = await server.readyCheck(queue);
  await post(queue, [players[0]], HIGH);
  await players[0].must("match:accept", { matchId });
  await players[1].must("match:decline", { matchId });
  await players[0].must("queue:join", { queue });
  expect(await seen(players[0])).toMatchObject({ toxicity: "high" });
});

it("reads a ticket that release 0.1.0 stored as the backend's", async () => {
  const [queue, player] = [await newQueue(), await server.player()];
  const { id } = await post(queue, [player], HIGH);
  const [{ backend, ...entry }] = (await server.services.tickets.get(id)).players;
  await server.database.prisma.ticket.update({
    where: { id },
    data: { players: [{ ...entry, chosen: backend.attributes }] },
  });
  expect(await seen(player)).toMatchObject({ toxicity: "high" });
  await player.must("queue:join", { queue });
  expect(await seen(player)).toMatchObject({ toxicity: "high" });
});

describe("a ticket that a player makes in the place of a backend's", () => {
  it.each(["queue:leave", "party:leave"])("has its profile attributes after %s", async (command) => {
    const queue = await newQueue();
    const [leader, member] = await party({}, {});
    await post(queue, [leader, member], { attributes: { toxicity: "high", role: "tank" } }, { code: "cup" });
    await leader.must(command);
    await leader.must("queue:join", { queue, attributes: { role: "healer" } });
    expect(await seen(leader)).toMatchObject({ toxicity: "high", role: "healer", madeBy: "player" });
  });

  it.each([
    ["the backend cancelled it", ({ id }) => must(server, "DELETE", `/tickets/${id}`)],
    ["it would have expired", (_, player) => player.must("queue:leave").then(() => server.advance(100))],
    [
      "it was played",
      async ({ queue }, player) => {
        await post(queue, [await server.player()]);
        await server.services.matches.reportAsServer((await player.reaches("in_match")).match.id, [1, 2]);
      },
    ],
  ])("has none once %s", async (_, end) => {
    const [queue, player] = [await newQueue({ teams: teamsOf(1), readyCheck: false }), await server.player()];
    await end(await post(queue, [player], HIGH), player);
    await player.must("queue:join", { queue });
    expect(await seen(player)).toMatchObject({ toxicity: "low" });
  });
});
