import { expect, test } from "vitest";
import { eventually } from "../support/eventually";
import type { Handler, StandIn } from "../support/stand-in";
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
