import { expect, it } from "vitest";
import { caughtUp, channelWith, gets, heard, hears, must, publish } from "../support/channels";
import { serverForTests } from "../support/server";

const server = serverForTests();

const block = (player, other, method = "PUT") => server.api(method, `/me/blocks/${other.id}`, undefined, player.token);
const historyOf = async (player, channel, options = {}) =>
  (await player.must("channel:history", { channel, ...options })).items.map(({ message }) => message);
const stateOf = async (reader, channel, { id }) =>
  (await reader.must("channel:here", { channel })).items.find(({ playerId }) => playerId === id).state;

it("withholds what a blocked player says in a match from the one who blocked, and from nobody else", async () => {
  const { players } = await server.match(await server.queue({ teams: [{ name: "side", count: 3, size: 1 }] }), 3);
  const [blocker, rude, other] = players;
  const { channel } = blocker.state.match;
  for (const player of players) await player.must("channel:subscribe", { channels: [channel], presence: true });
  await other.must("channel:publish", { channel, message: "Hello" });
  await block(blocker, rude);
  await rude.must("channel:publish", { channel, message: "Rude" });
  await rude.must("channel:signal", { channel, message: "Rude" });
  await rude.must("channel:state", { channel, state: "Rude" });
  await publish(server, channel, "Round 2");
  await rude.must("channel:publish", { channel, message: "Rude again" });

  await hears(other, ["Hello", "Rude", "Round 2", "Rude again"]);
  await caughtUp(server, blocker);
  expect(heard(blocker)).toEqual(["Hello", "Round 2"]);
  expect(JSON.stringify([blocker.received("signal"), blocker.received("presence")])).not.toContain("Rude");
  expect([await stateOf(blocker, channel, rude), await stateOf(other, channel, rude)]).toEqual([null, "Rude"]);
  expect(await historyOf(blocker, channel, { limit: 2 })).toEqual(["Hello", "Round 2"]);
  expect((await server.api("GET", `/channels/${channel}/messages`, undefined, blocker.token)).body.items).toHaveLength(
    2,
  );
  expect((await must(server, "GET", `/channels/${channel}/messages`)).items).toHaveLength(4);

  const tab = await server.connect(blocker.id);
  await tab.must("channel:subscribe", { channels: [channel], cursor: "0" });
  await hears(tab, ["Hello", "Round 2"]);

  await block(blocker, rude, "DELETE");
  await rude.must("channel:publish", { channel, message: "Sorry" });
  await hears(blocker, ["Hello", "Round 2", "Sorry"]);
  expect(await historyOf(blocker, channel)).toHaveLength(5);
});

it("does not let a block tell who is in a pre-lobby", async () => {
  const [curious, other] = (await server.readyCheck(await server.queue())).players;
  const { channel } = curious.state.match;
  await other.must("channel:publish", { channel, message: "Hello" });
  await block(curious, other);
  expect(await historyOf(curious, channel)).toEqual(["Hello"]);
});

it("clears a muted player's state, and takes none with words in it", async () => {
  const { channel, players } = await channelWith(server, 2);
  const [muted, other] = players;
  for (const player of players) await player.must("channel:subscribe", { channels: [channel], presence: true });
  await muted.must("channel:state", { channel, state: { status: "Rude" } });
  await must(server, "PUT", `/players/${muted.id}/mute`, { reason: "Abuse" });
  await gets(other, "presence", { action: "state-change", playerId: muted.id, state: null });
  for (const state of ["Rude", { status: "Rude" }, { Rude: true }, [["Rude"]]]) {
    expect((await muted.send("channel:state", { channel, state })).error.code).toBe("forbidden");
  }
  for (const state of [true, 3, null]) await muted.must("channel:state", { channel, state });
});
