import { createRemoteJWKSet, jwtVerify } from "jose";
import { expect, test } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import type { TestPlayer } from "../support/player";
import { serverForTests } from "../support/server";

const server = serverForTests();

const tokenOf = (player: TestPlayer) => player.state.match?.session?.joinToken ?? "";
const verify = async (token: string) => (await server.api("POST", "/join-tokens/verify", { token })).body;

test("a game server verifies a join token with the public keys, or by asking", async () => {
  const queue = await server.queue();
  const { players, matchId } = await server.match(queue);
  const keys = createRemoteJWKSet(new URL(`${server.url}/api/v1/join-tokens/keys`));
  for (const [team, player] of players.entries()) {
    const claims = { matchId, sessionId: matchId, queue, team };
    const options = { audience: "matchwright:join", issuer: "matchwright", currentDate: server.clock.now() };
    expect((await jwtVerify(tokenOf(player), keys, options)).payload).toMatchObject({ sub: player.id, ...claims });
    expect(await verify(tokenOf(player))).toMatchObject({ valid: true, playerId: player.id, ...claims });
  }
});

test("asking also tells of a removed player and of a match that is over", async () => {
  const { players, matchId } = await server.match(await server.queue());
  const tokens = players.map(tokenOf);
  await server.services.matches.kick(SYSTEM, matchId, players[0].id);
  expect(await Promise.all(tokens.map(verify))).toMatchObject([
    { valid: false, reason: "player_left" },
    { valid: true },
  ]);
  await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  expect(await verify(tokens[1])).toEqual({ valid: false, reason: "match_over" });
});

test("a join token and a player's token cannot stand in for each other", async () => {
  const { players, matchId } = await server.match(await server.queue());
  const [header, , signature] = tokenOf(players[0]).split(".");
  const spliced = [header, tokenOf(players[1]).split(".")[1], signature].join(".");
  for (const token of [players[0].token, spliced, "", "a.b.c"]) {
    expect(await verify(token)).toEqual({ valid: false, reason: "invalid" });
  }
  expect((await server.api("POST", `/matches/${matchId}/join-tokens`, {}, tokenOf(players[0]))).status).toBe(401);
});

test("a player whose token has expired gets a fresh one by asking or by reconnecting", async () => {
  const { players, matchId } = await server.match(await server.queue());
  const [ada, bo] = players;
  const route = `/matches/${matchId}/join-tokens`;
  await server.advance(301);
  expect(await verify(tokenOf(ada))).toEqual({ valid: false, reason: "expired" });

  const own = (await server.api("POST", route, {}, ada.token)).body;
  expect(await verify(own.joinToken)).toMatchObject({ playerId: ada.id, expiresAt: own.expiresAt });
  expect(await verify(tokenOf(await server.connect(bo.id)))).toMatchObject({ playerId: bo.id });
  const fetched = (await server.api("POST", route, { playerId: bo.id })).body;
  expect(await verify(fetched.joinToken)).toMatchObject({ playerId: bo.id });

  expect((await server.api("POST", route, { playerId: bo.id }, ada.token)).status).toBe(403);
  expect((await server.api("POST", route, {}, (await server.player()).token)).status).toBe(409);
  expect((await server.api("POST", route, {})).body.error.message).toContain("playerId");
});
