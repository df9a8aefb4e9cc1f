import { describe, expect, test } from "vitest";
import { caughtUp, channelWith, gets, heard, hears, must, publish } from "../support/channels";
import { eventually } from "../support/eventually";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

const membersOf = async (channel: string) =>
  (await must(server, "GET", `/channels/${channel}/members`)).items.map(({ playerId }) => playerId).sort();
const channelsOf = async ({ id }) =>
  (await must(server, "GET", `/players/${id}/memberships`)).items.map(({ channel }) => channel);
const idsOf = (players) => players.map(({ id }) => id).sort();

describe("a game's own channels", () => {
  test("a membership has custom data, is listed from both sides, and its changes are events", async () => {
    const {
      channel,
      players: [watcher],
    } = await channelWith(server, 1);
    const player = await server.player({ name: "Ada" });
    await watcher.must("channel:subscribe", { channels: [channel] });
    const path = `/channels/${channel}/members/${player.id}`;
    await must(server, "PUT", path, { custom: { rank: 1 } });
    await must(server, "PUT", path, { custom: { rank: 2 } });
    expect(await must(server, "PUT", path)).toMatchObject({
      channel,
      playerId: player.id,
      name: "Ada",
      custom: { rank: 2 },
    });
    expect(await membersOf(channel)).toEqual(idsOf([watcher, player]));
    expect(await channelsOf(player)).toEqual([channel]);
    expect((await must(server, "DELETE", path)).removed).toBe(true);
    expect((await must(server, "DELETE", path)).removed).toBe(false);
    for (const one of [watcher, player]) {
      await gets(one, "membership", { action: "removed" });
      const about = one.received("membership").filter(({ playerId }) => playerId === player.id);
      expect(about.map(({ action }) => action)).toEqual(["added", "updated", "removed"]);
    }
    expect((await server.api("PUT", `/channels/${channel}/members/nobody`, {})).status).toBe(404);
  });

  test("members are paged", async () => {
    const { channel, players } = await channelWith(server, 3);
    const first = await players[0].must("channel:members", { channel, limit: 2 });
    const second = await players[0].must("channel:members", { channel, limit: 2, cursor: first.nextCursor });
    expect([...first.items, ...second.items].map(({ playerId }) => playerId).sort()).toEqual(idsOf(players));
    expect(second.nextCursor).toBeNull();
  });

  test("a removed member hears nothing more, and cannot write", async () => {
    const {
      channel,
      players: [player],
    } = await channelWith(server, 1);
    await player.must("channel:subscribe", { channels: [channel] });
    await must(server, "DELETE", `/channels/${channel}/members/${player.id}`);
    await publish(server, channel, "secret");
    await caughtUp(server, player);
    expect(heard(player)).toEqual([]);
    expect(player.received("access:lost")).toMatchObject([{ subscription: channel, error: { code: "forbidden" } }]);
    expect((await player.send("channel:publish", { channel, message: 1 })).error.code).toBe("forbidden");
  });

  test("a channel is edited, found and deleted with all that it holds", async () => {
    const {
      channel,
      players: [player],
    } = await channelWith(server, 1);
    const group = newId("group");
    await player.must("channel:subscribe", { channels: [channel] });
    await must(server, "PUT", `/groups/${group}`, { channels: [channel] });
    await publish(server, channel, "old");
    await must(server, "PUT", `/channels/${channel}`, { name: "The Old Tavern", custom: { topic: "ale" } });
    await gets(player, "channel", { channel, action: "updated" });
    expect((await must(server, "GET", "/channels?search=old%20tav")).items).toMatchObject([
      { id: channel, kind: "custom", custom: { topic: "ale" }, members: 1, occupancy: 1 },
    ]);
    await must(server, "DELETE", `/channels/${channel}`);
    await gets(player, "channel", { channel, action: "deleted" });
    await gets(player, "access:lost", { subscription: channel });
    expect((await must(server, "GET", `/channels/${channel}/messages`)).items).toEqual([]);
    expect((await must(server, "GET", `/groups/${group}`)).channels).toEqual([]);
    await eventually(async () => expect((await server.api("GET", `/channels/${channel}`)).status).toBe(404));
  });

  test("a change to a profile is an event", async () => {
    const [watcher, friend] = [await server.player(), await server.player()];
    await must(server, "POST", "/grants", { profiles: [friend.id], players: [watcher.id], permissions: ["get"] });
    await watcher.must("channel:subscribe", { profiles: [friend.id] });
    await must(server, "PUT", `/players/${friend.id}`, { name: "Grace" });
    await gets(watcher, "profile", { playerId: friend.id, action: "updated", name: "Grace" });
  });
});

describe("the channels of matches and parties", () => {
  test("membership moves from the pre-lobby to the lobby, ends with the match, and is cleaned up", async () => {
    const { players, matchId } = await server.readyCheck(await server.queue());
    const [prelobby, lobby, [one, other]] = [`prelobby.${matchId}`, `match.${matchId}`, players];
    expect([await membersOf(prelobby), await membersOf(lobby)]).toEqual([idsOf(players), []]);
    expect(await channelsOf(one)).toEqual([prelobby]);
    await Promise.all(players.map((player) => player.must("match:accept", { matchId })));
    await Promise.all(players.map((player) => player.reaches("in_match")));
    expect([await membersOf(prelobby), await membersOf(lobby)]).toEqual([[], idsOf(players)]);
    expect((await must(server, "GET", `/channels?kind=match&search=${matchId}`)).items).toMatchObject([
      { id: lobby, members: 2 },
    ]);

    await must(server, "PUT", `/channels/${lobby}`, { custom: { map: "dunes" } });
    await must(server, "PUT", `/channels/${lobby}/members/${one.id}`, { custom: { colour: "red" } });
    expect((await must(server, "GET", `/players/${one.id}/memberships`)).items).toMatchObject([
      { channel: lobby, custom: { colour: "red" } },
    ]);
    await one.must("channel:subscribe", { channels: [lobby] });
    await other.must("channel:publish", { channel: lobby, message: "gg", ttlHours: 0 });
    await hears(one, ["gg"]);

    await must(server, "POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
    await gets(one, "access:lost", { subscription: lobby });
    expect(
      one
        .received("membership")
        .filter(({ playerId }) => playerId === one.id)
        .map(({ action, channel }) => `${action} ${channel}`),
    ).toEqual([`added ${prelobby}`, `removed ${prelobby}`, `added ${lobby}`, `updated ${lobby}`, `removed ${lobby}`]);
    const { prisma } = server.database;
    const rows = async () => {
      await server.services.channels.upkeep.clearUp();
      const where = { channel: lobby };
      return Promise.all([
        prisma.membership.count({ where }),
        prisma.channel.count({ where: { id: lobby } }),
        prisma.message.count({ where }),
      ]);
    };
    expect(await rows()).toEqual([0, 0, 1]);
    await server.advance(30 * 24 * 3600);
    expect(await rows()).toEqual([0, 0, 0]);
  });

  test("no path shows a player who else is in the pre-lobby", async () => {
    const {
      players: [curious, hidden],
      matchId,
    } = await server.readyCheck(await server.queue());
    const channel = `prelobby.${matchId}`;
    const outsider = await server.player();
    await must(server, "POST", "/grants", {
      channels: ["prelobby.*"],
      players: [outsider.id, curious.id],
      permissions: ["read", "get", "manage"],
    });
    await outsider.must("channel:subscribe", { channels: ["prelobby.*"], presence: true });
    await curious.must("channel:subscribe", { channels: [channel], presence: true });
    await hidden.must("channel:subscribe", { channels: [channel] });
    await hidden.must("channel:state", { channel, state: { me: hidden.id } });
    await hidden.must("channel:signal", { channel, message: 1 });
    await hidden.must("channel:publish", { channel, message: "hello" });
    await must(server, "PUT", `/channels/${channel}/members/${hidden.id}`, { custom: { a: 1 } });

    const learnt = [];
    for (const player of [curious, outsider]) {
      await caughtUp(server, player);
      for (const command of ["history", "here", "members"])
        learnt.push(await player.must(`channel:${command}`, { channel }));
      for (const path of ["", "/members", "/messages", "/presence"]) {
        learnt.push((await server.api("GET", `/channels/${channel}${path}`, undefined, player.token)).body);
      }
      await player.must("channel:subscribe", { channels: [channel], cursor: "0" });
      await hears(player, ["hello", "hello"]);
      const probe = await server.api("PUT", `/channels/${channel}/members/${hidden.id}`, {}, player.token);
      expect(probe.status).toBe(403);
      learnt.push(["message", "signal", "presence", "membership", "state"].map((event) => player.received(event)));
    }
    expect(JSON.stringify(learnt)).not.toContain(hidden.id);
    expect(curious.received("presence")).toContainEqual(expect.objectContaining({ action: "join", occupancy: 2 }));
    expect((await must(server, "GET", `/channels/${channel}/messages`)).items[0].publisher).toBe(hidden.id);
  });

  test("removal from the pre-lobby ends the ready check, and nobody is punished", async () => {
    const {
      players: [kicked, other],
      matchId,
    } = await server.readyCheck(await server.queue());
    await must(server, "DELETE", `/channels/prelobby.${matchId}/members/${kicked.id}`);
    expect((await kicked.reaches("idle")).cooldown).toBeUndefined();
    expect((await other.reaches("queued")).cooldown).toBeUndefined();
    await gets(kicked, "membership", { channel: `prelobby.${matchId}`, action: "removed" });
  });

  test("removal from the lobby takes a player out of the match and its chat, and the others are told", async () => {
    const {
      players: [kicked, other],
      matchId,
    } = await server.match(await server.queue());
    const channel = `match.${matchId}`;
    await Promise.all([kicked, other].map((player) => player.must("channel:subscribe", { channels: [channel] })));
    await must(server, "DELETE", `/channels/${channel}/members/${kicked.id}`);
    await other.must("channel:publish", { channel, message: "at last" });
    await kicked.reaches("idle");
    await gets(other, "membership", { channel, action: "removed", playerId: kicked.id });
    await caughtUp(server, kicked);
    expect(heard(kicked)).toEqual([]);
    expect((await kicked.send("channel:history", { channel })).error.code).toBe("forbidden");
  });

  test("a party's member comes back without the old custom data, and stays out once removed", async () => {
    const [leader, member] = [await server.player(), await server.player()];
    const { partyId, code } = await leader.must("party:create");
    const channel = `party.${partyId}`;
    await member.must("party:join", { code });
    await must(server, "PUT", `/channels/${channel}/members/${member.id}`, { custom: { role: "tank" } });
    await member.must("party:leave");
    await member.must("party:join", { code });
    expect((await member.must("channel:members", { channel })).items.map(({ custom }) => custom)).toEqual([{}, {}]);
    await must(server, "DELETE", `/channels/${channel}/members/${member.id}`);
    expect(await membersOf(channel)).toEqual([leader.id]);
    expect((await member.send("party:join", { code })).error.code).toBe("forbidden");
  });

  test("nobody is added to them by hand, and no grant lets a player make one", async () => {
    const { matchId } = await server.readyCheck(await server.queue());
    const player = await server.player();
    expect((await server.api("PUT", `/channels/prelobby.${matchId}/members/${player.id}`, {})).status).toBe(409);
    expect((await server.api("DELETE", `/channels/prelobby.${matchId}`)).status).toBe(409);
    const permissions = ["write", "join", "manage", "update"];
    await must(server, "POST", "/grants", { players: [player.id], everyone: true, permissions });
    for (const channel of ["match.mine", "party.mine", "prelobby.mine"]) {
      expect((await player.send("channel:publish", { channel, message: 1 })).error.code).toBe("forbidden");
      expect((await player.send("channel:join", { channel })).error.code).toBe("forbidden");
      expect((await server.api("PUT", `/channels/${channel}`, {}, player.token)).status).toBe(403);
    }
  });
});
