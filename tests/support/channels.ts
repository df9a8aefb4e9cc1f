import { expect } from "vitest";
import { eventually } from "./eventually";
import type { TestPlayer } from "./player";
import { newId, type TestServer } from "./server";

/** Calls a route with the full-rights key, which has to succeed, and resolves to the answer. */
export async function must(server: TestServer, method: string, path: string, body?: unknown) {
  const answer = await server.api(method, path, body);
  expect(answer.body.error).toBeUndefined();
  return answer.body;
}

/** A new channel with new, connected members. */
export async function channelWith(server: TestServer, count: number, channel = newId("room")) {
  const players = await Promise.all(Array.from({ length: count }, () => server.player()));
  await must(server, "POST", `/channels/${channel}/members`, { playerIds: players.map(({ id }) => id) });
  return { channel, players };
}

export async function publish(server: TestServer, channel: string, message: unknown, options = {}): Promise<string> {
  return (await must(server, "POST", `/channels/${channel}/messages`, { message, ...options })).timetoken;
}

export const heard = (player: TestPlayer) => player.received("message").map(({ message }) => message);

export const hears = (player: TestPlayer, messages: unknown[]) =>
  eventually(() => expect(heard(player)).toEqual(messages));

/** Resolves once a player has had an event with these fields. */
export const gets = (player: TestPlayer, event: string, fields: object) =>
  eventually(() => expect(player.received(event)).toContainEqual(expect.objectContaining(fields)));

/**
 * Resolves once everything published so far has reached the player, if it ever will. Delivery keeps one order, so a
 * membership event that is caused now arrives after all of it.
 */
export async function caughtUp(server: TestServer, player: TestPlayer) {
  const channel = newId("marker");
  await must(server, "PUT", `/channels/${channel}/members/${player.id}`, {});
  await gets(player, "membership", { channel });
}
