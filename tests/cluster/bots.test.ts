import { expect, onTestFinished, test } from "vitest";
import { type ClusterNode, startCluster } from "@/tests/support/cluster";
import { API_KEY } from "@/tests/support/server";

async function call(node: ClusterNode, method: string, path: string, body?: object) {
  const headers = { authorization: `Bearer ${API_KEY}`, "content-type": "application/json" };
  return (await fetch(`${node.url}/api/v1${path}`, { method, headers, body: JSON.stringify(body) })).json();
}

test("a count set on any node reaches the node that runs the bots, and another takes over when that one stops", async () => {
  const cluster = await startCluster({ MATCHWRIGHT_API_KEY: API_KEY });
  onTestFinished(cluster.stop);
  const [first, second] = cluster.nodes;
  // While the second node is away, the first takes the bots if it did not have them.
  await second.stop("SIGTERM");
  await second.start();
  const online = () =>
    Promise.all(
      [1, 2, 3].map(async (n) => (await call(second, "GET", `/players/bot.server.5v5.${n}`)).online ?? false),
    );
  const patiently = { timeout: 60_000, interval: 200 };

  await call(second, "PUT", "/bots/5v5", { count: 2 });
  await expect.poll(online, patiently).toEqual([true, true, false]);
  expect((await call(first, "GET", "/bots")).items).toContainEqual({ queue: "5v5", count: 2 });

  await first.stop("SIGTERM");
  await call(second, "PUT", "/bots/5v5", { count: 3 });
  await expect.poll(online, patiently).toEqual([true, true, true]);
}, 240_000);
