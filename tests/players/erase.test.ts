import { expect, test } from "vitest";
import { erasePlayer } from "@/server/features/play/players/erase-steps";
import { eventually } from "../support/eventually";
import { newId, serverForTests } from "../support/server";
import { staffMember } from "../support/staff";

const server = serverForTests();

/** Every row of every table that holds one of the texts. */
async function tracesOf(...texts: string[]) {
  const { pool } = server.database;
  const tables = await pool.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  const traces: string[] = [];
  for (const { tablename } of tables.rows) {
    const patterns = texts.map((text) => `%${text}%`);
    const { rows } = await pool.query(`SELECT t::text AS row FROM "${tablename}" t WHERE t::text ILIKE ANY($1)`, [
      patterns,
    ]);
    traces.push(...rows.map(({ row }) => `${tablename}: ${row}`));
  }
  return traces;
}

/** Channel events, which nodes relay to each other, are kept for a quarter of an hour. */
async function tracesAfterAWhile(...texts: string[]) {
  await server.advance(16 * 60);
  await server.services.channels.upkeep.clearUp();
  return tracesOf(...texts);
}

async function must(method: string, path: string, body?: unknown, credential?: string) {
  const answer = await server.api(method, path, body, credential);
  expect(answer.body.error).toBeUndefined();
  return answer.body;
}

/** A player who has left a mark in as many tables as one can. */
async function playerWithAPast() {
  const operator = await staffMember(server, "operator");
  const queue = await server.queue();
  const [name, secret, channel] = [newId("Zelda"), newId("hometown"), newId("clan")];
  const [player, rival, friend] = await Promise.all([server.player(), server.player(), server.player()]);
  const { id } = player;
  await operator.call("players.save", { id, name, attributes: { town: secret }, note: `${name} asked` });

  const { ticketId } = await player.must("queue:join", { queue, filters: { code: secret } });
  await operator.call("tickets.cancel", { id: ticketId });
  await Promise.all([player, rival].map((one) => one.must("queue:join", { queue })));
  const matchId = (await player.reaches("ready_check")).match!.id;
  await Promise.all([player, rival].map((one) => one.must("match:accept", { matchId })));
  await player.reaches("in_match");
  const played = await must("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });

  await must("POST", "/me/reports", { playerId: id, matchId, reason: "abuse", details: name }, rival.token);
  await must("POST", "/me/reports", { playerId: rival.id, reason: "other", details: `I am ${name}` }, player.token);
  await must("PUT", `/channels/${channel}/members/${id}`, { custom: { town: secret } });
  await must("POST", "/grants", { channels: [channel], players: [id, friend.id], permissions: ["read", "write"] });
  await player.must("channel:publish", { channel, message: secret });
  await must("PUT", `/players/${id}/mute`, { reason: `${name} shouts` });
  await must("POST", "/imports", { base64: btoa(`id,town\n${id},${secret}2\n${newId("other")},x`) });

  await must("PUT", `/players/${rival.id}/blocks/${id}`);
  await rival.must("queue:join", { queue });
  await rival.must("queue:leave");
  await rival.must("queue:join", { queue });
  const { code } = await player.must("party:create");
  await friend.must("party:join", { code });
  return { player, rival, friend, name, secret, played, queue };
}

test("no table keeps an erased player's id, name or attributes, and others' history stays whole", async () => {
  const { player, rival, friend, name, secret, played, queue } = await playerWithAPast();
  const tables = new Set((await tracesOf(player.id, name, secret)).map((trace) => trace.split(":")[0]));
  for (const table of ["tickets", "seats", "rating_changes", "audit_entries", "reports", "parties", "import_chunks"]) {
    expect(tables).toContain(table);
  }
  const rating = (await must("GET", `/players/${rival.id}`)).ratings[queue];

  const { anonymousId } = await must("DELETE", `/players/${player.id}`);

  expect(
    (await tracesOf(player.id, name, secret)).filter((trace) => !/^(channel_events|occupants)/.test(trace)),
  ).toEqual([]);
  const match = await must("GET", `/matches/${played.id}`);
  const team = played.teams.findIndex(({ players }) => players[0].id === player.id);
  expect(match.teams[1 - team]).toEqual(played.teams[1 - team]);
  expect(match.teams[team].players).toEqual([
    { ...played.teams[team].players[0], id: anonymousId, name: "Erased player", attributes: {} },
  ]);
  expect(await must("GET", `/players/${rival.id}`)).toMatchObject({
    blocked: [],
    ratings: { [queue]: rating },
    state: { status: "queued" },
  });
  await eventually(() => expect(friend.state.party).toMatchObject({ leader: friend.id, members: [{ id: friend.id }] }));
  await eventually(() => expect(player.socket.connected).toBe(false));
  expect((await must("GET", `/audit?targetId=${anonymousId}`)).items[0].action).toBe("player.erase");
  expect((await must("GET", `/reports?playerId=${rival.id}`)).items).toMatchObject([{ reporter: { erased: true } }]);

  await must("DELETE", `/matches/${played.id}/result`);
  expect((await must("GET", `/players/${rival.id}`)).ratings[queue].rating).toBeCloseTo(1500);
  expect(await tracesAfterAWhile(player.id, name, secret)).toEqual([]);
});

test("a player's export holds their own data, and nobody else's", async () => {
  const { player, rival, name, secret, played } = await playerWithAPast();
  const data = await must("GET", `/players/${player.id}/export`);
  expect(data).toMatchObject({
    profile: { id: player.id, name, attributes: { town: secret } },
    matches: [{ id: played.id, answer: "accept", ratingAfter: expect.any(Number) }],
    punishments: [{ kind: "mute" }],
    reportsMade: [{ playerId: rival.id }],
    messages: [{ message: secret }],
  });
  expect(data.tickets).toHaveLength(2);
  expect(data.memberships.length).toBeGreaterThan(0);
  expect(data.reportsReceived).toEqual([{ reason: "abuse", status: "open", createdAt: expect.any(String) }]);
});

test("erasing a player in a ready check returns the other to the queue unpunished", async () => {
  const { players } = await server.readyCheck(await server.queue());
  await must("DELETE", `/players/${players[0].id}`);
  expect((await players[1].reaches("queued")).cooldown).toBeUndefined();
  await eventually(async () => expect(await tracesOf(players[0].id)).toEqual([]));
});

test("a match that is being played goes on, shows the seat as erased, and takes a result", async () => {
  const { players, matchId } = await server.match(await server.queue());
  await must("DELETE", `/players/${players[0].id}`);
  await eventually(() =>
    expect(players[1].state.match?.teams?.[0].players).toMatchObject([{ name: "Erased player", left: true }]),
  );
  await must("POST", `/matches/${matchId}/result`, { ranks: [2, 1] });
  expect((await players[1].reaches("idle")).lastResult?.rating?.after).toBeGreaterThan(1500);
  await eventually(async () => expect(await tracesOf(players[0].id)).toEqual([]));
});

test("a later player of the same id inherits neither a token nor a past", async () => {
  const { players } = await server.match(await server.queue());
  const [{ id, token }] = players;
  await server.advance(1);
  await must("DELETE", `/players/${id}`);
  await must("PUT", `/players/${id}`, {});
  expect((await server.api("GET", "/me/account", undefined, token)).status).toBe(401);
  expect((await must("GET", `/matches?playerId=${id}`)).items).toEqual([]);
});

test("an erasure that was cut off after its commit is finished after a restart", async () => {
  const { player, name, secret } = await playerWithAPast();
  await server.services.store.run({ players: [player.id] }, (work) => erasePlayer(work, player.id));
  await server.restart();
  await eventually(async () => expect(await server.database.prisma.erasure.count()).toBe(0));
  expect(await tracesAfterAWhile(player.id, name, secret)).toEqual([]);
});
