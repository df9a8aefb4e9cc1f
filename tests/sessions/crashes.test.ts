import { expect, onTestFinished, test } from "vitest";
import { Cable } from "../support/cable";
import { startMatchwright } from "../support/command";
import { eventually } from "../support/eventually";
import { restClient } from "../support/rest";
import { scratchDatabase, scratchFolder } from "../support/scratch";
import { API_KEY } from "../support/server";
import { callsOf, except, hang, queueTwoPlayers, standIn } from "./allocators";

test("killed in the middle of each call, the server repeats it, and leaves no session behind", async () => {
  const env = { DATABASE_URL: await scratchDatabase(), DATA_DIR: scratchFolder(), MATCHWRIGHT_API_KEY: API_KEY };
  let node = await startMatchwright({ env });
  onTestFinished(() => node.stop("SIGKILL").then(() => {}));
  const api = (method: string, path: string, body?: object) => restClient(node.url, API_KEY)(method, path, body);
  const allocator = await standIn(except("session.create", hang));
  const receiver = await standIn(hang);

  async function crashDuring(type: string, nextHanging: string) {
    await callsOf(allocator, type);
    await node.stop("SIGKILL");
    allocator.handler = except(nextHanging, hang);
    if (type === "session.destroy") receiver.handler = ({ reply }) => reply(200);
    node = await startMatchwright({ env });
  }

  await api("POST", "/webhooks", { url: receiver.url, events: ["match.finished"] });
  await queueTwoPlayers(api, { provider: "webhook", url: allocator.url });
  await crashDuring("session.create", "session.start");
  await crashDuring("session.start", "session.destroy");
  const { matchId } = allocator.requests[0].json.data;
  await eventually(async () => expect((await api("GET", `/matches/${matchId}`)).status).toBe("active"));
  await api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  await callsOf(receiver, "match.finished");
  await crashDuring("session.destroy", "none");

  await eventually(async () =>
    expect((await api("GET", `/matches/${matchId}/sessions`)).items).toMatchObject([{ step: "closed", problem: null }]),
  );
  const calls = [...allocator.requests, ...(await callsOf(receiver, "match.finished", 2))];
  for (const type of ["session.create", "session.start", "session.destroy", "match.finished"]) {
    const same = calls
      .filter(({ json }) => json.type === type)
      .map(({ headers, text }) => headers["webhook-id"] + text);
    expect([type, same.length > 1, new Set(same).size]).toEqual([type, true, 1]);
  }
}, 300_000);

test("a session that arrives while the database is away is kept, and not asked for again", async () => {
  const databaseUrl = new URL(await scratchDatabase());
  const cable = await new Cable(databaseUrl.href).start();
  onTestFinished(() => cable.stop());
  databaseUrl.port = new URL(cable.url).port;
  const env = { DATABASE_URL: databaseUrl.href, DATA_DIR: scratchFolder(), MATCHWRIGHT_API_KEY: API_KEY };
  const node = await startMatchwright({ env });
  onTestFinished(() => node.stop("SIGKILL").then(() => {}));
  const api = restClient(node.url, API_KEY);
  const bridge = await standIn(hang);
  await queueTwoPlayers(api, { provider: "eos-bridge", url: bridge.url });
  await eventually(() => expect(bridge.requests).toHaveLength(1));

  cable.cut();
  bridge.handler = ({ reply }) => reply(200);
  bridge.requests[0].reply(200, { session_id: "only" });
  await node.waitFor(/waiting for the database/);
  cable.mend();
  await eventually(async () =>
    expect((await api("GET", "/players/ada")).state.match).toMatchObject({ status: "active", session: { id: "only" } }),
  );
  expect(bridge.requests.filter(({ path }) => path === "/matchmaking")).toHaveLength(1);
}, 300_000);
