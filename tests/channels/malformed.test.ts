import fc from "fast-check";
import { expect, test } from "vitest";
import { channelCommandSchemas } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { channelWith, hears, must } from "../support/channels";
import { serverForTests, TestServer } from "../support/server";

const server = serverForTests();

const SEED = 4;

const deep = Array.from({ length: 200 }).reduce((inner) => [inner], 1);
const awkward = fc.constantFrom(
  "\0",
  "\ud800",
  "__proto__",
  "*",
  "a.*",
  "9".repeat(17),
  "9".repeat(30),
  "x".repeat(40_000),
  1e308,
  -1,
  0.5,
  deep,
  Buffer.from("a"),
  JSON.parse('{"__proto__":{"polluted":1}}'),
  { constructor: { gt: [] } },
);
const anything = fc.oneof(awkward, fc.jsonValue({ maxDepth: 3 }), fc.array(awkward, { maxLength: 3 }));

test.each(Object.entries(channelCommandSchemas))("%s answers any payload without a fault", async (command, schema) => {
  const {
    channel,
    players: [player],
  } = await channelWith(server, 1);
  await must(server, "POST", "/grants", {
    players: [player.id],
    everyone: true,
    permissions: ["read", "write", "join", "get"],
  });
  const valid = { channel, channels: [channel], message: 1, state: 1 };
  const fields = fc.dictionary(fc.constantFrom(...Object.keys(schema.shape)), anything, { maxKeys: 2 });
  const payloads = fc.oneof(anything, { weight: 5, arbitrary: fields.map((wrong) => ({ ...valid, ...wrong })) });
  await player.must("channel:subscribe", { channels: [channel] });
  await fc.assert(
    fc.asyncProperty(payloads, async (payload) => {
      player.socket.emit(command, payload);
      const answer = await player.send(command, payload);
      expect(answer.ok || ["invalid", "too_large", "forbidden", "conflict"].includes(answer.error.code)).toBe(true);
    }),
    { seed: SEED, numRuns: 60 },
  );
  expect(player.socket.connected).toBe(true);
  expect({}).not.toHaveProperty("polluted");
});

test("a player who publishes too fast is refused, and another is not", async () => {
  const limited = await new TestServer({ env: { RATE_LIMITS: "on" } }).start();
  try {
    const {
      channel,
      players: [flooder, other],
    } = await channelWith(limited, 2);
    const send = () =>
      limited.api("POST", `/channels/${channel}/messages`, { message: 1, store: false }, flooder.token);
    const answers = await Promise.all(Array.from({ length: LIMITS.messagesPerPlayerPer10Seconds * 3 }, send));
    expect(answers.map(({ body }) => body.error?.code)).toContain("rate_limited");
    await other.must("channel:subscribe", { channels: [channel] });
    await other.must("channel:publish", { channel, message: "calm" });
    await hears(other, ["calm"]);
  } finally {
    await limited.stop();
  }
});
