import { calculateJwkThumbprint, createLocalJWKSet, jwtVerify } from "jose";
import { expect, test } from "vitest";
import type { MatchRow, SeatRow } from "@/server/features/play/store/rows";
import { joinKeys, joinTokenSigner, readJoinToken } from "./join-tokens";

const JOIN_TOKEN_SECONDS = 300;

const secrets = { sessionSecret: "one secret that all the nodes share" };
const match = { id: "m1", queueId: "duel", session: { id: "s1" } } as MatchRow;
const seat = { playerId: "ada", team: 1 } as SeatRow;
const at = (seconds: number) => new Date(Date.UTC(2030, 0, 1) + seconds * 1000);

test("a JWT library verifies a token with the public key alone", async () => {
  const { jwk } = joinKeys(secrets);
  const token = joinTokenSigner(secrets)(match, seat, at(0));
  const { payload } = await jwtVerify(token, createLocalJWKSet({ keys: [jwk] }), { currentDate: at(1) });
  expect(payload).toMatchObject({ sub: "ada", matchId: "m1", sessionId: "s1", queue: "duel", team: 1 });
  expect(jwk).not.toHaveProperty("d");
  expect(jwk.kid).toBe(await calculateJwkThumbprint(jwk));
});

test("a token expires, and means nothing to another installation", async () => {
  const token = joinTokenSigner(secrets)(match, seat, at(0));
  expect(await readJoinToken(token, joinKeys(secrets), at(JOIN_TOKEN_SECONDS))).toBe("expired");
  expect(await readJoinToken(token, joinKeys({ sessionSecret: "another" }), at(0))).toBe("invalid");
});

test("a token is reused only briefly, and only for its own player and match", () => {
  const sign = joinTokenSigner(secrets);
  const first = sign(match, seat, at(0));
  expect(sign(match, seat, at(10))).toBe(first);
  expect(sign(match, { ...seat, playerId: "bo" }, at(10))).not.toBe(first);
  const later = sign(match, seat, at(60));
  expect(later).not.toBe(first);
  expect(sign({ ...match, id: "m2" }, seat, at(60))).not.toBe(later);
});
