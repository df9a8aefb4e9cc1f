import { expect, onTestFinished, test } from "vitest";
import { findProblems } from "@/server/features/insights/overview/problems";
import { eventually } from "../support/eventually";
import { refuseWrites } from "../support/faults";
import { query } from "../support/scratch";
import { DUEL, newId, serverForTests } from "../support/server";
import { startStandIn } from "../support/stand-in";

const server = serverForTests({ withFaults: true });

const sql = (text: string) => query(server.databaseUrl, text);
const refuse = (table: string, when: string, options?) => refuseWrites(server.databaseUrl, table, when, options);
const get = async (path: string) => (await server.api("GET", path)).body;
const problems = async () => (await findProblems(server.services, [])).map(({ message }) => message).join("\n");
const shows = (text: string) => expect.poll(problems).toContain(text);
const errorsAbout = (id: string) =>
  server.logged.filter((line) => line.level === "error" && JSON.stringify(line).includes(id));

async function joined(queue: string, id?: string) {
  const player = await server.player({ id });
  return Object.assign(player, await player.must("queue:join", { queue }));
}

test("a match that fails in the sweep holds up no other, and its players are not punished for it", async () => {
  const queue = await server.queue({ readyCheck: { seconds: 10, punishTimeout: true } });
  const [bad, good] = [await server.readyCheck(queue), await server.readyCheck(queue)];
  const cure = await refuse("matches", `NEW.id = '${bad.matchId}'`);
  await server.advance(11);
  expect((await good.players[0].reaches("idle")).cooldown).toBeDefined();
  await shows(bad.matchId);

  const later = await server.readyCheck(queue);
  await server.advance(11);
  expect((await later.players[0].reaches("idle")).cooldown).toBeDefined();
  await cure();
  expect((await bad.players[0].reaches("idle")).cooldown).toBeUndefined();
  expect(errorsAbout(bad.matchId)).toHaveLength(1);
});

test.each([
  `players = '{}'`,
  `players = '[]'`,
  `players = '[null]'`,
  `players = jsonb_set(players, '{0,blocked}', 'null')`,
  `players = jsonb_set(players, '{0,rating}', '"high"')`,
  `filters = 'null'`,
])("a ticket with %s holds up no other", async (damage) => {
  const rules = [{ id: "fresh", type: "noRematch", seconds: 60 }];
  const queue = await server.queue({ rules, patience: { pointsPerSecond: 1000 } });
  const { ticketId } = await joined(queue);
  const [{ players }] = await sql(`SELECT players::text FROM tickets WHERE id = '${ticketId}'`);
  await sql(`UPDATE tickets SET ${damage} WHERE id = '${ticketId}'`);
  await server.settle();
  await shows(ticketId);
  await server.readyCheck(queue);

  await sql(`UPDATE tickets SET players = '${players}', filters = '{}' WHERE id = '${ticketId}'`);
  await (await joined(queue)).reaches("ready_check");
});

test("a ticket whose match cannot be stored does not keep its opponent waiting", async () => {
  const queue = await server.queue();
  const badId = newId("bad");
  await refuse("seats", `NEW."playerId" = '${badId}'`);
  const [bad, first] = [await joined(queue, badId), await joined(queue)];
  await shows("cannot match the ticket");
  const second = await joined(queue);
  for (const player of [first, second]) await player.reaches("ready_check");
  expect(bad.state.status).toBe("queued");
});

test("a stored queue that is not valid is paused alone, also at a start, until it is saved", async () => {
  const rating = { system: "elo", k: 10, provisionalK: 10 };
  const [bad, junk, good] = [await server.queue({ rating }), await server.queue(), await server.queue()];
  const { matchId } = await server.match(bad);
  await sql(`UPDATE queues SET config = config::jsonb || '{"rules": [{"type": "new"}]}', revision = revision + 1 WHERE id = '${bad}';
             UPDATE queues SET config = 'null', revision = revision + 1 WHERE id = '${junk}'`);
  await server.restart();
  await server.match(good);
  for (const id of [bad, junk]) await shows(`${id} is paused until its rules are saved again`);
  expect((await server.api("GET", "/queues")).status).toBe(200);

  await server.api("POST", `/matches/${matchId}/result`, { ranks: [1, 2] });
  const ratings = await sql(`SELECT rating FROM ratings WHERE "queueId" = '${bad}' ORDER BY rating`);
  expect(ratings[1].rating - ratings[0].rating).toBe(10);

  const pair = [await joined(bad), await joined(bad)];
  await server.settle();
  expect(pair[0].state.status).toBe("queued");
  await server.api("PUT", `/queues/${bad}`, { config: DUEL });
  await pair[0].reaches("ready_check");
  expect(await problems()).not.toContain(`${bad} is paused`);
});

test("deliveries that cannot be recorded do not fill their webhook's lane", async () => {
  const receiver = await startStandIn();
  onTestFinished(receiver.close);
  await server.api("POST", "/webhooks", { url: receiver.url, events: ["punishment.created"] });
  await refuse("webhook_deliveries", `NEW.body LIKE '%Unlucky%'`, { on: "UPDATE" });
  const mute = async (reason: string) => server.api("PUT", `/players/${(await server.player()).id}/mute`, { reason });
  for (let count = 0; count < 10; count++) await mute("Unlucky");
  await mute("Fine");
  await expect.poll(() => sql("SELECT FROM webhook_deliveries WHERE status = 'delivered'")).toHaveLength(1);
  await shows("cannot make the webhooks call");
});

test("an erasure that fails holds up no other", async () => {
  await refuse("erasures", `OLD.alias = 'a-bad'`, { on: "DELETE" });
  await sql(`INSERT INTO erasures (alias, "playerId") VALUES ('a-bad', 'one'), ('b-good', 'two')`);
  await expect.poll(() => sql("SELECT alias FROM erasures")).toEqual([{ alias: "a-bad" }]);
  await shows("cannot finish the erasure a-bad");
});

test("a row of an import that fails is skipped alone, and a damaged import holds up no other", async () => {
  const stage = async (file: string) =>
    (await server.api("POST", "/imports", { base64: Buffer.from(file).toString("base64") })).body.id;
  const [damaged, id] = [await stage("id\nlost"), await stage("id,level\nann,1\nbob,2\ncy,3")];
  await sql(`UPDATE import_chunks SET rows = '{}' WHERE "importId" = '${damaged}';
             UPDATE player_imports SET status = 'applying' WHERE id = '${damaged}'`);
  await refuse("players", `NEW.id = 'bob'`);
  await server.api("POST", `/imports/${id}/accept`);
  await expect.poll(() => get(`/imports/${id}`)).toMatchObject({ status: "done", created: 2, skipped: [3] });
  expect((await get("/players/cy")).attributes).toEqual({ level: 3 });
  await shows(`cannot apply the import ${damaged}`);
});

test("a damaged decision, metric or group of events holds up no other", async () => {
  const queue = await server.queue({ rules: [{ id: "skill", type: "spread", attribute: "rating", max: 100 }] });
  const rows = [{ when: { op: ">", value: 1 }, set: { queue, rule: "skill", field: "max", value: 30 } }];
  for (const id of ["b-good", "a-bad"]) {
    await server.api("PUT", `/metrics/${id}`, { event: "gap", field: "$.gap", aggregate: "avg", windowSeconds: 60 });
    await server.api("PUT", `/decisions/${id}`, { metric: "b-good", everySeconds: 10, rows });
  }
  await sql(`UPDATE decisions SET definition = '{}' WHERE id = 'a-bad';
             UPDATE metrics SET definition = 'null', stale = true WHERE id = 'a-bad';
             INSERT INTO event_groups (at, type, "fromPlayer", count, data) VALUES (now(), 'gap', false, 1, '[{')`);
  await server.api("POST", "/events", { type: "gap", data: { gap: 5 } });
  await server.advance(11);
  await eventually(async () => expect((await get(`/queues/${queue}`)).config.rules[0].max).toBe(30));
  await shows("cannot evaluate the decision a-bad");
  await shows("cannot roll up metric a-bad");
});
