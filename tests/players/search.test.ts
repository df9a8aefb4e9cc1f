import { beforeAll, expect, test } from "vitest";
import { newId, serverForTests } from "../support/server";

const server = serverForTests();

/** Walks every page. */
async function idsAt(path: string, filters: Record<string, string> = {}, limit = "2") {
  const ids: string[] = [];
  for (let cursor = ""; cursor !== null;) {
    const { body } = await server.api("GET", `${path}?${new URLSearchParams({ ...filters, limit, cursor })}`);
    expect(body.error).toBeUndefined();
    ids.push(...body.items.map(({ id }) => id));
    cursor = body.nextCursor;
  }
  return ids;
}

beforeAll(async () => {
  await server.api("PUT", "/players/steam:1", { name: "xXDragonXx", attributes: { tier: "Gold", level: 7 } });
  await server.api("PUT", "/players/steam:2", { name: "Éloïse 100%", attributes: { maps: ["dust", "a=b"] } });
  await server.api("PUT", "/players/steam:3", { name: "Little dragon", attributes: { tier: "silver" }, bot: true });
  await server.api("PUT", "/players/steam:4", { name: "龍の騎士" });
});

test.for([
  [{ search: "DRAGON" }, [3, 1]],
  [{ search: "steam:" }, [4, 3, 2, 1]],
  [{ search: "éLOÏ" }, [2]],
  [{ search: "の騎士" }, [4]],
  [{ search: "dr" }, [3]],
  [{ search: "00%" }, [2]],
  [{ search: "%%%" }, []],
  [{ search: "___\\" }, []],
  [{ attribute: "tier" }, [3, 1]],
  [{ attribute: "tier = gold" }, [1]],
  [{ attribute: "level=7" }, [1]],
  [{ attribute: "maps=a=b" }, [2]],
  [{ kind: "bot", search: "dragon" }, [3]],
] as const)("players by %j", async ([filters, found]) => {
  expect(await idsAt("/players", filters)).toEqual(found.map((number) => `steam:${number}`));
});

test("a search follows a change of name or attribute", async () => {
  const id = newId("player");
  await server.api("PUT", `/players/${id}`, { name: "Caterpillar", attributes: { stage: 1 } });
  await server.api("PUT", `/players/${id}`, { name: "Butterfly", attributes: { stage: null } });
  expect(await idsAt("/players", { search: "caterpillar" })).toEqual([]);
  expect(await idsAt("/players", { attribute: "stage" })).toEqual([]);
  expect(await idsAt("/players", { search: "butterfly" })).toEqual([id]);
});

test("a search finds each player once, however far apart they lie", async () => {
  await server.database.pool.query(`
    INSERT INTO players (id, name)
    SELECT 'n' || n, CASE WHEN n IN (1, 2, 3, 10499, 10500) THEN 'needle' ELSE 'hay' END FROM generate_series(1, 10500) n`);
  expect(await idsAt("/players", { search: "needle" })).toEqual(["n10500", "n10499", "n3", "n2", "n1"]);
});

test("players by status, alone and with a search", async () => {
  const queue = await server.queue();
  const { players: playing } = await server.match(queue);
  const { players: dodging, matchId } = await server.readyCheck(queue);
  await dodging[1].must("match:accept", { matchId });
  await dodging[0].must("match:decline", { matchId });
  await server.api("PUT", "/players/steam:1/ban", { reason: "Cheats", durationMinutes: 2 });
  await server.api("PUT", "/players/steam:2/mute", { reason: "Shouts" });
  const sorted = (players: { id: string }[]) => players.map(({ id }) => id).sort();

  expect(await idsAt("/players", { status: "online" })).toEqual(sorted([...playing, ...dodging]));
  expect(await idsAt("/players", { status: "online", search: dodging[0].id })).toEqual([dodging[0].id]);
  expect(await idsAt("/players", { status: "in_match" })).toEqual(sorted(playing));
  expect(await idsAt("/players", { status: "queued" })).toEqual([dodging[1].id]);
  expect(await idsAt("/players", { status: "cooldown" })).toEqual([dodging[0].id]);
  expect(await idsAt("/players", { status: "muted", attribute: "maps" })).toEqual(["steam:2"]);
  expect((await server.api("GET", "/players?status=banned")).body.items).toMatchObject([
    { id: "steam:1", online: false, status: "idle", punishments: ["ban"] },
  ]);
  expect((await server.api("GET", "/players?status=in_match")).body.items[0].status).toBe("in_match");
  await server.advance(121);
  expect(await idsAt("/players", { status: "banned" })).toEqual([]);
});

test("matches page without gaps when they share a time, and filter by status, player and time", async () => {
  const queue = await server.queue();
  const made = [await server.match(queue), await server.match(queue), await server.match(queue)];
  await server.advance(10);
  const from = server.clock.now().toISOString();
  made.push(await server.readyCheck(queue));
  const ids = made.map(({ matchId }) => matchId).reverse();
  expect(await idsAt("/matches", { queue })).toEqual(ids);
  expect(await idsAt("/matches", { queue, status: "pending" })).toEqual([ids[0]]);
  expect(await idsAt("/matches", { queue, from })).toEqual([ids[0]]);
  expect(await idsAt("/matches", { queue, to: from })).toEqual(ids.slice(1));
  expect(await idsAt("/matches", { playerId: made[0].players[1].id })).toEqual([ids[3]]);
});

test.for(["/players", "/matches", "/punishments"])("%s refuses a cursor that it did not make", async (path) => {
  expect((await server.api("GET", `${path}?cursor=nonsense`)).body.error.code).toBe("invalid");
});
