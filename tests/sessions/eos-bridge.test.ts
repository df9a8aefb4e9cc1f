import { expect, test } from "vitest";
import { eosBridge } from "@/server/core/sessions/eos-bridge";
import { eventually } from "../support/eventually";
import { newId } from "../support/server";
import type { Handler, Received, StandIn } from "../support/stand-in";
import { callsRecorded, confirmed, hang, pass, serverWithAllocators, sessionIs, standIn } from "./allocators";

const server = serverWithAllocators();

const bridge: Handler = ({ path, reply }) =>
  path.endsWith("/matchmaking") ? reply(200, { session_id: "eos/1" }) : reply(200, "OK");

const routesOf = ({ requests }: StandIn) => requests.map(({ method, path }) => `${method} ${path}`);

test("a session is created for the two players, started and deleted", async () => {
  const eos = await standIn(bridge);
  const { players, matchId } = await confirmed(server, `${eos.url}/eos/`, "eos-bridge");
  expect((await players[0].reaches("in_match")).match?.session).toMatchObject({ id: "eos/1", provider: "eos-bridge" });
  await sessionIs(server, matchId, { step: "run" });
  const { body } = await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  await sessionIs(server, matchId, { step: "closed", problem: null });

  expect(routesOf(eos)).toEqual([
    "POST /eos/matchmaking",
    "POST /eos/session/start/eos%2F1",
    "DELETE /eos/session/eos%2F1",
  ]);
  expect(eos.requests[0].json).toEqual({ player1: body.teams[0].players[0].id, player2: body.teams[1].players[0].id });
  expect(eos.requests[0].headers["content-type"]).toBe("application/json");
});

test.each([400, 500])("a plain-text %i cancels the match and reaches the dashboard", async (status) => {
  const eos = await standIn(({ reply }) => reply(status, "Failed to create session"));
  const { queue, players, matchId } = await confirmed(server, eos.url, "eos-bridge");
  await callsRecorded(server, matchId, 1);
  await pass(server, 10);
  expect((await players[0].reaches("queued")).cooldown).toBeUndefined();
  await sessionIs(server, matchId, { step: "closed" });
  expect((await server.services.sessions.problems()).filter((one) => one.queue === queue)).toMatchObject([
    { message: `No session could be created for 1 match in ${queue}. Answered ${status}: Failed to create session` },
  ]);
});

test("a slow call is never repeated, and the session that it brings too late is deleted", async () => {
  const eos = await standIn(hang);
  const { players, matchId } = await confirmed(server, eos.url, "eos-bridge");
  await eventually(() => expect(eos.requests).toHaveLength(1));
  for (const seconds of [5, 5]) await pass(server, seconds);
  await players[0].reaches("queued");

  eos.handler = bridge;
  eos.requests[0].reply(200, { session_id: "late" });
  await sessionIs(server, matchId, { step: "closed" });
  expect(routesOf(eos)).toEqual(["POST /matchmaking", "DELETE /session/late"]);
});

test("a call whose answer was lost is reported, since its session cannot be found again", async () => {
  const eos = await standIn(({ response }) => response.destroy());
  const { matchId } = await confirmed(server, eos.url, "eos-bridge");
  await callsRecorded(server, matchId, 1);
  eos.handler = bridge;
  await pass(server, 1);
  await sessionIs(server, matchId, { step: "run" });
  await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  await sessionIs(server, matchId, { step: "closed" });
  expect(await server.services.sessions.problems()).toContainEqual(
    expect.objectContaining({ kind: "session_unaccounted", href: `/admin/matches/${matchId}` }),
  );
});

test.each([
  ["match_steam:1_auth0|2@x.y-z", "match_steam:1_auth0|2@x.y-z"],
  ["../start/a", "..%2Fstart%2Fa"],
  ["..\\a?b#c", "..%5Ca%3Fb%23c"],
  ["%2e%2e", "%252e%252e"],
  ["..;a b\r\n\té😀", "..%3Ba%20b%0D%0A%09%C3%A9%F0%9F%98%80"],
])("the id %j is one part of the path", (id, sent) => {
  const { url } = eosBridge.calls.destroy({ url: "http://bridge.test/eos?key=1", allocation: { id } } as never);
  expect(url).toBe(`http://bridge.test/eos/session/${sent}?key=1`);
});

/** A bridge that names sessions by their players, and two players who meet again and again. */
async function rivals() {
  const held = new Set<string>();
  const serve = ({ method, path, json, reply }: Received) => {
    if (path === "/matchmaking") {
      const id = `match_${[json.player1, json.player2].sort().join("_")}`;
      held.add(id);
      return reply(200, { session_id: id });
    }
    const id = path.split("/").at(-1)!;
    reply((method === "DELETE" ? held.delete(id) : held.has(id)) ? 200 : 404);
  };
  const eos = await standIn(serve);
  const queue = await server.queue({ session: { provider: "eos-bridge", url: eos.url } });
  const players = await Promise.all(["steam:1", "auth0|2"].map((id) => server.player({ id: newId(id) })));
  const accept = async () => {
    await Promise.all(players.map((player) => player.reaches("ready_check")));
    const matchId = players[0].state.match!.id;
    await Promise.all(players.map((player) => player.must("match:accept", { matchId })));
    return matchId;
  };
  const meet = async () => {
    await Promise.all(players.map((player) => player.must("queue:join", { queue })));
    return accept();
  };
  const finish = async (matchId: string) => {
    await sessionIs(server, matchId, { step: "run" });
    await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  };
  const onDelete = (special: Handler) => (eos.handler = (call) => (call.method === "DELETE" ? special : serve)(call));
  const steps = () => routesOf(eos).map((route) => route.replace(/\/match_.*/, ""));
  return { eos, held, serve, players, accept, meet, finish, onDelete, steps };
}

const [CREATE, START, DESTROY] = ["POST /matchmaking", "POST /session/start", "DELETE /session"];

test("a rematch waits for a slow destroy of the session with its id", async () => {
  const { eos, held, serve, meet, finish, onDelete, steps } = await rivals();
  onDelete(hang);
  await finish(await meet());
  await eventually(() => expect(steps()).toEqual([CREATE, START, DESTROY]));
  const rematch = await meet();
  await server.services.sessions.catchUp();
  await sessionIs(server, rematch, { step: "create" });

  eos.handler = serve;
  serve(eos.requests[2]);
  await sessionIs(server, rematch, { step: "run" });
  expect([steps(), held.size]).toEqual([[CREATE, START, DESTROY, CREATE, START], 1]);
  await finish(rematch);
  await sessionIs(server, rematch, { step: "closed" });
  expect(held.size).toBe(0);
});

test("a destroy that keeps failing is tried before the rematch, and never after it", async () => {
  const { eos, held, serve, meet, finish, onDelete, steps } = await rivals();
  onDelete(({ reply }) => reply(500));
  const first = await meet();
  await finish(first);
  await callsRecorded(server, first, 3);
  await sessionIs(server, await meet(), { step: "run" });

  eos.handler = serve;
  await server.restart();
  await pass(server, 5);
  await sessionIs(server, first, { step: "closed", problem: null });
  expect([steps(), held.size]).toEqual([[CREATE, START, DESTROY, DESTROY, CREATE, START], 1]);
});

test("a session that comes too late is not destroyed under the players' next match", async () => {
  const { eos, held, serve, players, accept, meet } = await rivals();
  eos.handler = hang;
  const first = await meet();
  await eventually(() => expect(eos.requests).toHaveLength(1));
  await pass(server, 10);
  await players[0].reaches("queued");
  await pass(server, 5);
  const second = await accept();
  await eventually(() => expect(eos.requests).toHaveLength(2));

  eos.handler = serve;
  serve(eos.requests[0]);
  await callsRecorded(server, first, 1);
  serve(eos.requests[1]);
  await sessionIs(server, second, { step: "run" });
  await sessionIs(server, first, { step: "closed" });
  expect([held.size, eos.requests.filter(({ method }) => method === "DELETE")]).toEqual([1, []]);
});
