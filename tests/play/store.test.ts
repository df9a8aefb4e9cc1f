import { expect, it } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import { saveProfile } from "@/server/features/play/players/profile-steps";
import { Store } from "@/server/features/play/store/store";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();
const nameOf = async (id) => (await server.database.prisma.player.findUnique({ where: { id } }))?.name;

it("lets one bad command of a batch fail alone, and leave nothing behind", async () => {
  const [good, late, unstorable, alsoGood] = ["good", "late", "unstorable", "good"].map(newId);
  const save = (id, name, then = () => {}) =>
    server.services.store.run({ players: [id] }, (work) => void (saveProfile(work, id, { name }), then()));
  const outcomes = await Promise.allSettled([
    save(good, "A"),
    save(late, "B", () => {
      throw new Refusal("conflict", "Too late.");
    }),
    save(unstorable, "\0"),
    save(alsoGood, "D"),
  ]);
  expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "rejected", "fulfilled"]);
  expect(await Promise.all([good, late, unstorable, alsoGood].map(nameOf))).toEqual(["A", undefined, undefined, "D"]);
});

it("locks a player whom a command reaches without naming them", async () => {
  const { id } = await server.player({ name: "Unnamed" });
  expect(await server.services.store.run({}, (work) => work.player(id).name)).toBe("Unnamed");
});

it("loses no update when two nodes create and change the same players at once", async () => {
  const { database, catalog, clock, log, store } = server.services;
  const nodes = [store, new Store({ database, queues: catalog, clock, log })];
  const ids = ["a", "b", "c"].map(newId);
  const count = (node, id) =>
    node.run({ players: [id] }, (work) => {
      saveProfile(work, id, { attributes: { count: (work.findPlayer(id)?.attributes.count ?? 0) + 1 } });
    });
  const worker = async (node, order) => {
    for (let round = 0; round < 20; round++) await Promise.all(order.map((id) => count(node, id)));
  };
  await Promise.all([worker(nodes[0], ids), worker(nodes[1], ids.toReversed())]);
  for (const id of ids) expect((await server.services.players.get(id, SYSTEM)).attributes.count).toBe(40);
});

it("matches a crowd with nobody in two matches and every state newer than the last", async () => {
  const queue = await server.queue();
  const { players } = await server.readyCheck(queue, 60);
  const seats = await server.database.prisma.seat.findMany({ where: { match: { queueId: queue } } });
  expect(seats.map(({ playerId }) => playerId).sort()).toEqual(players.map(({ id }) => id).sort());
  for (const player of players) {
    const versions = player.received("state").map(({ version }) => version);
    expect(versions).toEqual([...new Set(versions)].sort((a, b) => a - b));
  }
});
