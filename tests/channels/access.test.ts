import { describe, expect, test } from "vitest";
import { SYSTEM } from "@/server/core/actor";
import { PERMISSIONS } from "@/server/core/channels/permissions";
import { caughtUp, channelWith, gets, heard, hears, must, publish } from "../support/channels";
import type { TestPlayer } from "../support/player";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

const grant = (request: object) => must(server, "POST", "/grants", request);

type Attempt = (player: TestPlayer, name: string) => Promise<string | undefined>;

const bySocket =
  (command: string, payload: (name: string) => object): Attempt =>
  async (player, name) =>
    (await player.send(command, payload(name))).error?.code;
const byRest =
  (method: string, path: string, body?: object): Attempt =>
  async (player, name) =>
    (await server.api(method, path.replace("NAME", name), body, player.token)).body.error?.code;

/** For each permission, something that it alone allows. */
const ATTEMPTS: [kind: "channels" | "groups" | "profiles", permission: string, attempt: Attempt][] = [
  ["channels", "read", bySocket("channel:subscribe", (name) => ({ channels: [name] }))],
  ["channels", "write", bySocket("channel:publish", (channel) => ({ channel, message: 1 }))],
  ["channels", "get", byRest("GET", "/channels/NAME")],
  ["channels", "manage", byRest("PUT", "/channels/NAME/members/bystander", {})],
  ["channels", "update", byRest("PUT", "/channels/NAME", { name: "Renamed" })],
  ["channels", "join", bySocket("channel:join", (channel) => ({ channel }))],
  ["channels", "delete", byRest("DELETE", "/channels/NAME")],
  ["groups", "read", bySocket("channel:subscribe", (name) => ({ groups: [name] }))],
  ["groups", "manage", byRest("DELETE", "/groups/NAME")],
  ["profiles", "get", byRest("GET", "/profiles/NAME")],
  ["profiles", "update", byRest("PUT", "/profiles/NAME", { name: "Renamed" })],
  ["profiles", "delete", byRest("DELETE", "/profiles/NAME")],
];

const LEVELS = {
  "the whole application": () => ({ everyone: true }),
  "one thing for everyone": (kind, name) => ({ [kind]: [name], everyone: true }),
  "named players": (kind, name, player) => ({ [kind]: [name], players: [player.id] }),
};

const ON_KIND = { channels: PERMISSIONS, groups: ["read", "manage"], profiles: ["get", "update", "delete"] };

async function existing(kind: keyof typeof ON_KIND) {
  const name = newId("thing");
  if (kind === "groups") await must(server, "PUT", `/groups/${name}`, { channels: ["news"] });
  else await must(server, "PUT", `/${kind === "profiles" ? "players" : kind}/${name}`, {});
  return name;
}

async function whileGranted(request: object, check: () => Promise<void>) {
  const { id } = await grant(request);
  await check().finally(() => must(server, "DELETE", `/grants/${id}`));
}

describe.each(Object.entries(LEVELS))("at the level of %s", (level, scope) => {
  test.each(ATTEMPTS)("%s: %s is refused without it and allowed with it", async (kind, permission, attempt) => {
    await server.services.players.save(SYSTEM, "bystander", {});
    const [player, stranger, name, other] = await Promise.all([
      server.player(),
      server.player(),
      existing(kind),
      existing(kind),
    ]);
    expect(await attempt(player, name)).toBe("forbidden");

    // Whoever may add any member may add themselves.
    const others = ON_KIND[kind].filter((one) => one !== permission && !(permission === "join" && one === "manage"));
    await whileGranted({ ...scope(kind, name, player), permissions: others }, async () => {
      expect(await attempt(player, name)).toBe("forbidden");
    });
    await whileGranted({ ...scope(kind, name, player), permissions: [permission] }, async () => {
      if (level === "named players") expect(await attempt(stranger, name)).toBe("forbidden");
      if (level !== "the whole application") expect(await attempt(player, other)).toBe("forbidden");
      expect(await attempt(player, name)).toBeUndefined();
    });
    expect(await attempt(stranger, other)).toBe("forbidden");
  });
});

test.each(ATTEMPTS.filter(([kind]) => kind === "channels"))("a member and %s: %s", async (_, permission, attempt) => {
  const {
    channel,
    players: [member],
  } = await channelWith(server, 1);
  expect(await attempt(member, channel)).toBe(["read", "write"].includes(permission) ? undefined : "forbidden");
});

describe("making a grant", () => {
  test.each([
    { channels: ["a"] },
    { channels: ["a"], players: [] },
    { players: ["ada"] },
    { players: ["ada"], channels: [] },
    {},
    { everyone: false },
    { everyone: true, channels: [] },
    { everyone: true, players: [] },
    { everyone: true, channel: "a" },
    { everyone: true, channels: ["a"], players: ["ada"] },
    ...["*", "a*", "a.b.*", "*.a", ".*"].map((name) => ({ channels: [name], players: ["ada"] })),
    { groups: ["a.*"], players: ["ada"] },
    { groups: ["a"], players: ["ada"], permissions: ["write"] },
    { channels: ["a"], players: ["ada"], permissions: [] },
    { channels: ["a"], players: ["ada"], ttlMinutes: 525_601 },
    { channels: ["a"], players: ["ada"], ttlMinutes: -1 },
  ])("%j is refused", async (request) => {
    expect((await server.api("POST", "/grants", { permissions: ["read"], ...request })).status).toBe(400);
  });

  test("it lasts a day unless it says otherwise, and is listed and audited", async () => {
    const request = { channels: ["news.*"], players: [newId("player")], permissions: ["read"] };
    const usual = await grant(request);
    const lasting = await grant({ ...request, ttlMinutes: 0 });
    expect([Date.parse(usual.expiresAt) - Date.parse(usual.createdAt), lasting.expiresAt]).toEqual([86_400_000, null]);
    expect((await must(server, "GET", `/grants?search=${request.players[0]}`)).items).toEqual([lasting, usual]);
    expect(await server.database.prisma.auditEntry.count({ where: { targetId: usual.id } })).toBe(1);
  });

  test("a wildcard subscription takes a wildcard grant", async () => {
    const clan = newId("clan");
    const {
      players: [member],
    } = await channelWith(server, 1, `${clan}.red`);
    const refused = await member.send("channel:subscribe", { channels: [`${clan}.red`, `${clan}.*`] });
    expect(refused.error.code).toBe("forbidden");
    await publish(server, `${clan}.red`, "unheard");
    await caughtUp(server, member);
    expect(heard(member)).toEqual([]);
  });

  test("managing a group is no way to read another channel", async () => {
    const [player, group] = [await server.player(), newId("group")];
    await grant({ groups: [group], players: [player.id], permissions: ["read", "manage"] });
    expect(await byRest("PUT", "/groups/NAME/channels/private", {})(player, group)).toBe("forbidden");
  });

  test("a profile grant never sets a rating or a profile attribute", async () => {
    const queue = await server.queue({ attributes: { league: { type: "number", source: "profile", default: 1 } } });
    const player = await server.player();
    await grant({ profiles: [player.id], players: [player.id], permissions: ["update"] });
    const update = (patch: object) => byRest("PUT", "/profiles/NAME", patch)(player, player.id);
    expect(await update({ ratings: { [queue]: { rating: 3000 } } })).toBe("forbidden");
    expect(await update({ attributes: { rating: 3000 } })).toBe("forbidden");
    expect(await update({ attributes: { league: 9 } })).toBe("forbidden");
    expect(await update({ attributes: { league: null } })).toBe("forbidden");
    expect(await update({ attributes: { motto: "onwards" } })).toBeUndefined();
    expect((await must(server, "GET", `/players/${player.id}`)).attributes).toEqual({ motto: "onwards" });
  });
});

describe("on an open connection", () => {
  async function reading(options = {}) {
    const [player, channel] = [await server.player(), newId("room")];
    const request = { channels: [channel], players: [player.id], permissions: ["read", "write"] };
    const { id } = await grant({ ...request, ...options });
    await player.must("channel:subscribe", { channels: [channel] });
    await publish(server, channel, "before");
    await hears(player, ["before"]);
    return { player, channel, id, request };
  }

  test.each([
    ["a revocation", "forbidden", ({ id }) => must(server, "DELETE", `/grants/${id}`)],
    ["an expiry", "forbidden", () => server.advance(60)],
    ["a ban", "banned", ({ player }) => must(server, "PUT", `/players/${player.id}/ban`, { reason: "cheating" })],
  ])("%s stops delivery before the next message", async (_, code, end) => {
    const subscribed = await reading({ ttlMinutes: 1 });
    const { player, channel } = subscribed;
    await end(subscribed);
    await publish(server, channel, "after");
    await caughtUp(server, player);
    expect(heard(player)).toEqual(["before"]);
    expect(player.received("access:lost")).toMatchObject([{ subscription: channel, error: { code } }]);
    for (const command of ["publish", "signal", "fire", "history", "here"]) {
      expect((await player.send(`channel:${command}`, { channel, message: 1 })).error.code).toBe(code);
    }
  });

  test("an expiry is told without waiting for a message", async () => {
    const { player, channel } = await reading({ ttlMinutes: 1 });
    await server.advance(60);
    await gets(player, "access:lost", { subscription: channel });
  });

  test("a later grant carries a subscription past the end of the first", async () => {
    const { player, channel, request } = await reading({ ttlMinutes: 1 });
    await grant(request);
    await server.advance(60);
    await publish(server, channel, "after");
    await hears(player, ["before", "after"]);
  });

  test("a muted player reads on, but can neither publish nor signal", async () => {
    const { player, channel } = await reading();
    await must(server, "PUT", `/players/${player.id}/mute`, { reason: "spam" });
    expect((await player.send("channel:publish", { channel, message: 1 })).error.message).toMatch(/muted/);
    expect((await player.send("channel:signal", { channel, message: 1 })).error.message).toMatch(/muted/);
    expect(await byRest("POST", "/channels/NAME/messages", { message: 1 })(player, channel)).toBe("forbidden");
    await publish(server, channel, "after");
    await hears(player, ["before", "after"]);
  });
});

test("an erased player leaves no message, membership or grant behind, and no grant grows wider", async () => {
  const {
    channel,
    players: [player, other],
  } = await channelWith(server, 2);
  const secret = newId("room");
  await player.must("channel:publish", { channel, message: "mine" });
  await grant({ channels: [secret], players: [player.id], permissions: ["read"] });
  await grant({ profiles: [player.id], players: [other.id], permissions: ["delete"] });
  const data = () => server.services.channels.exportPlayer(player.id);
  expect(await data()).toMatchObject({ memberships: [{ channel }], messages: [{ message: "mine" }] });
  expect(await byRest("DELETE", "/profiles/NAME")(other, player.id)).toBeUndefined();
  expect(await data()).toEqual({ memberships: [], messages: [] });
  expect((await must(server, "GET", `/grants?search=${secret}`)).items).toEqual([]);
  expect((await other.send("channel:subscribe", { channels: [secret] })).error.code).toBe("forbidden");
});
