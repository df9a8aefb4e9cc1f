import { expect, onTestFinished, test } from "vitest";
import { hang, queueTwoPlayers, standIn } from "../sessions/allocators";
import { startMatchwright } from "../support/command";
import { eventually } from "../support/eventually";
import { startTestRedis } from "../support/redis";
import { restClient } from "../support/rest";
import { scratchDatabase, scratchFolder } from "../support/scratch";
import { API_KEY } from "../support/server";

/** The first to start owns every job. */
async function twoNodes() {
  const redis = await startTestRedis();
  onTestFinished(redis.stop);
  const shared = { DATABASE_URL: await scratchDatabase(), REDIS_URL: redis.url, MATCHWRIGHT_API_KEY: API_KEY };
  const start = async () => {
    const node = await startMatchwright({ env: { ...shared, DATA_DIR: scratchFolder() } });
    onTestFinished(() => node.stop("SIGKILL").then(() => {}));
    return { ...node, api: restClient(node.url, API_KEY) };
  };
  return { redis, owner: await start(), other: await start() };
}

test("a webhook saved on one node gets the other's next event once, even without Redis", async () => {
  const { redis, owner, other } = await twoNodes();
  await other.api("PUT", "/players/ada", {});
  await redis.stop();
  for (let round = 0; round < 3; round++) {
    const receiver = await standIn();
    await other.api("PUT", "/players/ada/mute", { reason: "Before" });
    const { id } = await owner.api("POST", "/webhooks", { url: receiver.url, events: ["punishment.created"] });
    await other.api("PUT", "/players/ada/mute", { reason: "After" });
    await eventually(async () =>
      expect((await other.api("GET", `/webhooks/${id}/deliveries`)).items).toMatchObject([{ status: "delivered" }]),
    );
    expect(receiver.requests).toMatchObject([{ json: { data: { reason: "After" } } }]);
  }
}, 300_000);

test("another node finishes a frozen one's allocation, and the session that it wakes up to is destroyed", async () => {
  const { owner, other } = await twoNodes();
  const bridge = await standIn(hang);
  await queueTwoPlayers(other.api, { provider: "eos-bridge", url: bridge.url });
  await eventually(() => expect(bridge.requests).toHaveLength(1));
  owner.process.kill("SIGSTOP");
  bridge.requests[0].reply(200, { session_id: "first" });
  bridge.handler = ({ reply }) => reply(200, { session_id: "second" });

  const matchOf = async () => (await other.api("GET", "/players/ada")).state.match;
  await eventually(async () => expect(await matchOf()).toMatchObject({ status: "active", session: { id: "second" } }));
  owner.process.kill("SIGCONT");
  const deleted = () => bridge.requests.filter(({ method }) => method === "DELETE").map(({ path }) => path);
  await eventually(() => expect(deleted()).toEqual(["/session/first"]));
  expect((await matchOf()).session.id).toBe("second");
}, 300_000);
