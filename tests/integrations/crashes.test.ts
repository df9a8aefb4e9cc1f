import { expect, onTestFinished, test } from "vitest";
import { startMatchwright } from "../support/command";
import { eventually } from "../support/eventually";
import { restClient } from "../support/rest";
import { scratchDatabase, scratchFolder } from "../support/scratch";
import { API_KEY, DUEL } from "../support/server";
import { callsOf, except, hang, standIn } from "./allocators";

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
  const config = { ...DUEL, readyCheck: false, session: { provider: "webhook", url: allocator.url } };
  await api("PUT", "/queues/duel", { config });
  for (const id of ["ada", "bo"]) {
    await api("PUT", `/players/${id}`, {});
    await api("POST", "/tickets", { queue: "duel", players: [{ id }] });
  }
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
