import { expect, test } from "vitest";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();
const password = "a player's password";

const guest = async (fields = {}) => (await server.api("POST", "/guests", { name: "Ada", ...fields }, null)).body;
const signIn = (username, given = password) =>
  server.api("POST", "/accounts/sign-in", { username, password: given }, null);
const saveAccount = (token, login) => server.api("PUT", "/me/account", { password, ...login }, token);

async function account() {
  const [player, username] = [await guest(), newId("Ada")];
  await saveAccount(player.token, { username });
  return { ...player, username };
}

test("a guest needs only a name, and has a token for 30 days that renews itself", async () => {
  const { playerId, token, expiresAt } = await guest();
  expect(Date.parse(expiresAt) - server.clock.now().getTime()).toBe(30 * 24 * 3600_000);
  expect((await server.api("GET", `/players/${playerId}`)).body).toMatchObject({ name: "Ada", kind: "guest" });
  await server.advance(29 * 24 * 3600);
  const renewed = (await server.api("POST", "/me/tokens", undefined, token)).body;
  await server.advance(2 * 24 * 3600);
  expect((await server.api("GET", "/me/account", undefined, token)).body.error.message).toMatch(/expired/);
  expect((await server.api("GET", "/me/account", undefined, renewed.token)).body).toEqual({ username: null });
  expect((await server.api("POST", "/guests", { name: "Bo" }, token)).status).toBe(200);
});

test("a game's player can neither renew their token nor take a password; a guest bot can only renew", async () => {
  const { token } = await server.services.tokens.mint((await server.player()).id, 1);
  const bot = await guest({ bot: true });
  const statuses = async (credential) => [
    (await server.api("POST", "/me/tokens", undefined, credential)).status,
    (await saveAccount(credential, { username: newId("name") })).status,
  ];
  expect([await statuses(token), await statuses(bot.token)]).toEqual([
    [403, 403],
    [200, 403],
  ]);
});

test("a token that a backend minted is never traded for a longer one", async () => {
  const bot = (await server.api("PUT", `/players/${newId("bot")}`, { bot: true })).body.id;
  const guestId = (await guest()).playerId;
  const minted = async (id) => (await server.api("POST", `/players/${id}/tokens`, { ttlMinutes: 1 })).body.token;
  const tokens = await Promise.all(
    [bot, guestId, (await guest({ bot: true })).playerId, (await account()).playerId].map(minted),
  );
  // As release 0.1.0 minted it, without saying who did.
  tokens.push((await server.services.tokens.mintRenewable(bot, 1)).token);
  for (const token of tokens) expect((await server.api("POST", "/me/tokens", undefined, token)).status).toBe(403);
  expect((await saveAccount(await minted(guestId), { username: newId("name") })).status).toBe(403);
});

test("a guest becomes an account with the same id and rating", async () => {
  const [{ playerId, token }, queue, username] = [await guest(), await server.queue(), newId("Ada")];
  await server.api("PUT", `/players/${playerId}`, { ratings: { [queue]: { rating: 1777 } } });
  for (const _ of ["first", "repeated"]) expect((await saveAccount(token, { username })).body).toEqual({ username });
  const signedIn = (await signIn(username.toUpperCase())).body;
  expect(signedIn.playerId).toBe(playerId);
  expect((await server.api("GET", "/me/account", undefined, signedIn.token)).body).toEqual({ username });
  const profile = (await server.api("GET", `/players/${playerId}`)).body;
  expect(profile).toMatchObject({ kind: "account", ratings: { [queue]: { rating: 1777 } } });
  expect((await signIn(username, "wrong")).body).toEqual((await signIn("nobody")).body);
});

test("of two guests who want one username in any case, one gets it", async () => {
  const [one, other, username] = [await guest(), await guest(), newId("Ada")];
  const answers = await Promise.all([
    saveAccount(one.token, { username }),
    saveAccount(other.token, { username: username.toLowerCase() }),
  ]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
});

test("a token alone cannot change a password, and a change revokes the tokens", async () => {
  const { token, username } = await account();
  const change = { username, password: "another password" };
  expect((await saveAccount(token, change)).body.error.message).toMatch(/^currentPassword: /);
  await server.advance(1);
  expect((await saveAccount(token, { ...change, currentPassword: password })).status).toBe(200);
  expect((await server.api("POST", "/me/tokens", undefined, token)).status).toBe(401);
  expect([(await signIn(username)).status, (await signIn(username, change.password)).status]).toEqual([401, 200]);
});

test("erasing a player deletes their account", async () => {
  const { playerId, username } = await account();
  await server.services.store.run({ players: [playerId] }, (work) => work.emit({ type: "player.erased", playerId }));
  expect((await signIn(username)).status).toBe(401);
});

test("with guest play off, guests neither come nor renew, and accounts still sign in", async () => {
  const [{ token }, bot, { username }] = [await guest(), await guest({ bot: true }), await account()];
  await server.api("PUT", "/settings", { guestPlay: false });
  await server.restart();
  expect((await guest()).error.code).toBe("forbidden");
  expect((await server.api("POST", "/me/tokens", undefined, token)).status).toBe(403);
  expect((await server.api("POST", "/me/tokens", undefined, bot.token)).status).toBe(403);
  expect((await saveAccount(token, { username: newId("name") })).status).toBe(403);
  expect((await signIn(username)).status).toBe(200);
  const entry = await server.database.prisma.auditEntry.findFirst({ where: { action: "settings.save" } });
  expect(entry).toMatchObject({ before: { guestPlay: true }, after: { guestPlay: false } });
});
