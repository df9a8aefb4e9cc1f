import { expect, it } from "vitest";
import { gets, must } from "../support/channels";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

const guest = async (name) => (await server.api("POST", "/guests", { name }, null)).body;
const nameOf = async (id) => (await must(server, "GET", `/players/${id}`)).name;

/** Each sets a name, and resolves to its player's id, or to nothing if it was refused. */
const WAYS_IN = {
  guest: async (name) => (await guest(name)).playerId,
  backend: async (name) => (await server.api("PUT", `/players/${newId("player")}`, { name })).body.id,
  rename: async (name) => (await server.api("PUT", "/me", { name }, (await guest("Bo")).token)).body.id,
  async grant(name) {
    const { playerId, token } = await guest("Bo");
    await must(server, "POST", "/grants", { profiles: [playerId], players: [playerId], permissions: ["update"] });
    return (await server.api("PUT", `/profiles/${playerId}`, { name }, token)).body.id;
  },
  async import(name) {
    const id = newId("player");
    const base64 = Buffer.from(JSON.stringify([{ id, name }])).toString("base64");
    const preview = await must(server, "POST", "/imports", { fileName: "players.json", base64 });
    if (!preview.id) return undefined;
    await must(server, "POST", `/imports/${preview.id}/accept`, {});
    await expect.poll(async () => (await must(server, "GET", `/imports/${preview.id}`)).status).toBe("done");
    return id;
  },
};

it.each(Object.keys(WAYS_IN))("cleans a name that comes by %s, and refuses an invisible one", async (way) => {
  expect(await nameOf(await WAYS_IN[way]("\u200Bعلی\u200Cرضا 👩\u200D🚀\u202E"))).toBe("علی\u200Cرضا 👩\u200D🚀");
  expect(await WAYS_IN[way]("\u3164\u200B")).toBeUndefined();
});

async function duel(...names) {
  const queue = await server.queue({ readyCheck: false });
  const players = await Promise.all(names.map((name) => server.player({ name, kind: "guest" })));
  for (const player of players) await player.must("queue:join", { queue });
  for (const player of players) await player.reaches("in_match");
  return { players, ...players[0].state.match };
}

const namesById = (players) => Object.fromEntries(players.map(({ id, playerId, name }) => [id ?? playerId, name]));
const namesIn = ({ teams }) => namesById(teams.flatMap(({ players }) => players));

it("tells look-alikes apart in the state, the chat, the match and history", async () => {
  const { players, id, channel } = await duel("Ada", "\u0410da");
  const [one, other] = players;
  const names = namesIn(one.state.match);
  expect(names).toEqual({
    [one.id]: expect.stringMatching(/^Ada #\w+$/),
    [other.id]: expect.stringMatching(/^\u0410da #\w+$/),
  });

  for (const player of players) await player.must("channel:subscribe", { channels: [channel] });
  await other.must("channel:publish", { channel, message: "by socket" });
  await server.api("POST", `/channels/${channel}/messages`, { message: "by REST" }, other.token);
  for (const message of ["by socket", "by REST"])
    await gets(one, "message", { message, publisherName: names[other.id] });
  for (const list of ["channel:here", "channel:members"]) {
    expect(namesById((await one.must(list, { channel })).items)).toEqual(names);
  }

  expect(namesIn(await must(server, "POST", `/matches/${id}/result`, { ranks: [1, 2] }))).toEqual(names);
  expect(namesIn((await server.api("GET", "/me/matches", undefined, one.token)).body.items[0])).toEqual(names);
  expect(await nameOf(one.id)).toBe("Ada");
});

it("keeps a player's name in the match's chat when they take their opponent's", async () => {
  const { players, channel } = await duel("Ada", "Bo");
  await server.api("PUT", "/me", { name: "Ada" }, players[1].token);
  await players[1].must("channel:publish", { channel, message: "I give up" });
  expect((await players[0].must("channel:history", { channel })).items).toMatchObject([{ publisherName: "Bo" }]);
});

it("tells a party's members apart for as long as they look alike", async () => {
  const [leader, member] = [await server.player({ name: "Ada" }), await server.player({ name: "Bo", kind: "guest" })];
  await member.must("party:join", { code: (await leader.must("party:create")).code });
  const { members, channel } = (await server.api("PUT", "/me", { name: "Ada" }, member.token)).body.state.party;
  expect(new Set(members.map(({ name }) => name)).size).toBe(2);
  await member.must("channel:publish", { channel, message: "Hello" });
  expect((await leader.must("channel:history", { channel })).items).toMatchObject([{ publisherName: members[1].name }]);
  await member.must("party:leave");
  await expect.poll(() => leader.state.party.members).toEqual([{ id: leader.id, name: "Ada" }]);
});
