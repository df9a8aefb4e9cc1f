import { expect, test } from "vitest";
import type { MatchwrightClient } from "@/client";
import { must, publish } from "@/tests/support/channels";
import { eventually } from "@/tests/support/eventually";
import { newId, serverForTests } from "@/tests/support/server";
import { newClient, reaches } from "./support";

const server = serverForTests();

async function newChannel(...members: { id: string }[]) {
  const channel = newId("room");
  await must(server, "POST", `/channels/${channel}/members`, { playerIds: members.map(({ id }) => id) });
  return channel;
}

async function listen(client: MatchwrightClient, channels: string[], options = {}) {
  const [heard, lost] = [[], []];
  const onMessage = ({ message }) => heard.push(message);
  const onLost = ({ subscription }) => lost.push(subscription);
  const subscription = client.channels.subscribe({ channels, onMessage, onLost, ...options });
  await subscription.ready;
  return { heard, lost, subscription };
}

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

test("messages come once and in order, though both ends are cut off and the server restarts", async () => {
  const [reader, writer] = [await newClient(server), await newClient(server, { timeoutMs: 120_000 })];
  const channel = await newChannel(reader, writer);
  const { heard } = await listen(reader.client, [channel]);
  const sent = upTo(90).map((number) => writer.client.channels.publish(channel, number));

  await sent[20];
  reader.cable.cut();
  await sent[40];
  writer.cable.cut();
  writer.cable.mend();
  reader.cable.mend();
  await sent[60];
  await server.restart();
  await Promise.all(sent);
  await eventually(() => expect(heard).toEqual(upTo(90)));
});

test("a message whose answer was lost is stored once", async () => {
  const { id, client, cable } = await newClient(server);
  const channel = await newChannel({ id });
  const stored = async () => (await must(server, "GET", `/channels/${channel}/messages`)).items;
  cable.loseAnswers();
  const sent = client.channels.publish(channel, "once");
  await eventually(async () => expect(await stored()).toHaveLength(1));
  cable.cut();
  cable.mend();
  const { timetoken } = await sent;
  expect(await stored()).toMatchObject([{ message: "once", timetoken }]);
});

test("a client that was dropped as too slow comes back and catches up", async () => {
  const { id, client, cable } = await newClient(server);
  const channel = await newChannel({ id });
  const { heard } = await listen(client, [channel]);
  const isOnline = async () => (await must(server, "GET", `/players/${id}`)).online;
  cable.stall();
  let count = 0;
  while (count < 3000 && (await isOnline())) {
    const batch = upTo(50).map(() => publish(server, channel, { number: count++, padding: "x".repeat(30_000) }));
    await Promise.all(batch);
  }
  expect(await isOnline()).toBe(false);
  cable.unstall();
  await eventually(() => expect(heard).toHaveLength(count));
  expect(new Set(heard.map(({ number }) => number)).size).toBe(count);
});

test("a stored cursor goes on in a later subscription, and a name is subscribed to once", async () => {
  const { id, client } = await newClient(server);
  const channel = await newChannel({ id });
  const first = await listen(client, [channel]);
  expect(() => client.channels.subscribe({ channels: [channel] })).toThrow("subscribed to already");
  await publish(server, channel, "seen");
  await eventually(() => expect(first.heard).toEqual(["seen"]));
  first.subscription.unsubscribe();
  await publish(server, channel, "missed");
  const second = await listen(client, [channel], { cursor: first.subscription.cursor });
  await eventually(() => expect([first.heard, second.heard]).toEqual([["seen"], ["missed"]]));
});

test("a channel that is lost, while online or away, does not end the others of its subscription", async () => {
  const { id, client, cable } = await newClient(server);
  const channels = [await newChannel({ id }), await newChannel({ id }), await newChannel({ id })];
  const { heard, lost } = await listen(client, channels);
  await must(server, "DELETE", `/channels/${channels[0]}/members/${id}`);
  await eventually(() => expect(lost).toEqual([channels[0]]));

  cable.cut();
  await reaches(client, "reconnecting");
  await must(server, "DELETE", `/channels/${channels[1]}/members/${id}`);
  for (const channel of channels) await publish(server, channel, channel);
  cable.mend();
  await eventually(() => expect([lost, heard]).toEqual([channels.slice(0, 2), [channels[2]]]));
  await expect(client.channels.subscribe({ channels: [channels[0]] }).ready).rejects.toMatchObject({
    code: "forbidden",
  });
});

test("presence and signals arrive, and a signal is not kept for later", async () => {
  const [ada, bob] = [await newClient(server), await newClient(server)];
  const channel = await newChannel(ada, bob);
  const events = [];
  const onPresence = ({ action, playerId }) => playerId === bob.id && events.push(action);
  await listen(ada.client, [channel], { presence: true, onPresence, onSignal: ({ message }) => events.push(message) });
  await listen(bob.client, [channel]);
  await bob.client.channels.setState(channel, "ready");
  await bob.client.channels.signal(channel, "typing");
  await eventually(() => expect(events.toSorted()).toEqual(["join", "state-change", "typing"]));
  expect((await ada.client.channels.here(channel)).occupancy).toBe(2);

  bob.cable.cut();
  await reaches(bob.client, "reconnecting");
  await expect(bob.client.channels.signal(channel, "late")).rejects.toMatchObject({ code: "unavailable" });
});
