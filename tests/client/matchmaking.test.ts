import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { connect, LIMITS, MatchwrightClient, MatchwrightError } from "@/client";
import { SYSTEM } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import { eventually } from "@/tests/support/eventually";
import { newId, serverForTests } from "@/tests/support/server";
import { newClient, reaches } from "./support";

const server = serverForTests();

const ticketsIn = (queueId: string) => server.database.prisma.ticket.findMany({ where: { queueId } });

test("two clients play a match across a restart of the server", async () => {
  const queue = await server.queue();
  const clients = [(await newClient(server)).client, (await newClient(server)).client];
  const statuses: string[] = [];
  clients[0].on("connection", ({ status }) => statuses.push(status));
  await clients[0].search({ queue });

  await server.restart();
  await clients[1].search({ queue });
  for (const client of clients) {
    await client.waitFor(({ status }) => status === "ready_check");
    await client.accept();
  }
  for (const client of clients) {
    await client.waitFor(({ status }) => status === "in_match");
    await client.report([1, 2]);
  }
  const results = await Promise.all(clients.map((client) => client.waitFor(({ lastResult }) => lastResult)));
  expect(results.map(({ lastResult }) => lastResult.rating.after).sort()).toEqual([1484, 1516]);
  expect([...new Set(statuses)]).toEqual(["reconnecting", "connected"]);
});

test("a refusal rejects with the server's code and message", async () => {
  const { client } = await newClient(server);
  const refusal = await client.search({ queue: "nowhere" }).catch((error) => error);
  expect(refusal).toBeInstanceOf(MatchwrightError);
  expect(refusal).toMatchObject({ code: "not_found", message: 'There is no queue "nowhere".' });
  await expect(client.accept()).rejects.toMatchObject({ code: "conflict" });
});

test("a search whose answer was lost is sent again, and makes one ticket", async () => {
  const queue = await server.queue();
  const { client, cable } = await newClient(server);
  cable.loseAnswers();
  const search = client.search({ queue });
  await eventually(async () => expect(await ticketsIn(queue)).toHaveLength(1));
  cable.cut();
  cable.mend();
  const { ticketId } = await search;
  expect((await ticketsIn(queue)).map(({ id }) => id)).toEqual([ticketId]);
});

test("a search is never sent after a later leave", async () => {
  const [stored, unsent] = [await server.queue(), await server.queue()];
  const { client, cable } = await newClient(server);
  cable.loseAnswers();
  const first = client.search({ queue: stored }).catch((error) => error.code);
  await eventually(async () => expect(await ticketsIn(stored)).toHaveLength(1));
  const leaves = [client.leave()];
  cable.cut();
  await reaches(client, "reconnecting");
  const second = client.search({ queue: unsent }).catch((error) => error.code);
  leaves.push(client.leave());
  cable.mend();

  await Promise.all(leaves);
  expect([await first, await second]).toEqual(["conflict", "conflict"]);
  expect(client.state.status).toBe("idle");
  expect((await ticketsIn(stored)).map(({ status }) => status)).toEqual(["cancelled"]);
  expect(await ticketsIn(unsent)).toEqual([]);
});

test("a command that timed out is not sent later", async () => {
  const queue = await server.queue();
  const { token } = await server.player();
  const { cable } = await newClient(server);
  cable.cut();
  const client = new MatchwrightClient({ url: cable.url, token, timeoutMs: 50 });
  onTestFinished(() => client.close());
  await expect(client.search({ queue })).rejects.toMatchObject({ code: "unavailable" });
  cable.mend();
  await reaches(client, "connected");
  await eventually(() => client.party.create());
  expect(await ticketsIn(queue)).toEqual([]);
});

test("a command is sent again after `unavailable`", async () => {
  const queue = await server.queue();
  const { client } = await newClient(server);
  const { tickets } = server.services;
  const join = tickets.join;
  tickets.join = () => {
    tickets.join = join;
    return Promise.reject(new Refusal("unavailable", "Away."));
  };
  await client.search({ queue });
  expect(client.state.ticket.queue).toBe(queue);
});

test("it keeps trying while the server says `rate_limited`", async () => {
  const first = await server.player();
  for (let tab = 1; tab < LIMITS.connectionsPerPlayer; tab++) await server.connect(first.id);
  const client = new MatchwrightClient({ url: server.url, token: first.token });
  onTestFinished(() => client.close());
  await eventually(() => expect(client.connection).toMatchObject({ error: { code: "rate_limited" } }));
  first.disconnect();
  await reaches(client, "connected");
});

test("an expired token is replaced through getToken, and without it the client closes", async () => {
  const id = newId("player");
  let minted = 0;
  const getToken = async () => (minted++, (await server.services.tokens.mint(id, 10)).token);
  const { client } = await newClient(server, { getToken }, id);
  const plain = await connect({ url: server.url, token: await getToken() });

  await server.advance(601);
  await reaches(plain, "closed");
  expect(plain.connection.error.code).toBe("unauthorized");
  await expect(plain.leave()).rejects.toMatchObject({ code: "unauthorized" });
  await eventually(() => expect([minted, client.connection.status]).toEqual([3, "connected"]));
  expect(Math.abs(client.nowMs() - server.clock.now().getTime())).toBeLessThan(60_000);
});

test("a token is refreshed on the open connection before it expires", async () => {
  const id = newId("player");
  const minutes = [0.02, 60];
  const getToken = async () => (await server.services.tokens.mint(id, minutes.shift() ?? 60)).token;
  const { client } = await newClient(server, { getToken }, id);
  const changes: unknown[] = [];
  client.on("connection", (connection) => changes.push(connection));
  const witness = await connect({ url: server.url, token: (await server.services.tokens.mint(id, 0.02)).token });
  await eventually(() => expect(minutes).toEqual([]));
  await client.party.create();
  await client.party.leave();

  await server.advance(5);
  await reaches(witness, "closed");
  await client.party.create();
  expect(changes).toEqual([]);
});

test("connect rejects when even a new token is refused, or nothing answers", async () => {
  await expect(connect({ url: server.url, getToken: () => "nonsense" })).rejects.toMatchObject({
    code: "unauthorized",
  });
  const { cable } = await newClient(server);
  cable.cut();
  await expect(connect({ url: cable.url, token: "any", timeoutMs: 100 })).rejects.toMatchObject({
    code: "unavailable",
    message: expect.stringContaining(cable.url),
  });
});

test("a getToken that fails for a while is asked again", async () => {
  const id = newId("player");
  await server.services.players.save(SYSTEM, id, {});
  let calls = 0;
  const getToken = async () => {
    if (calls++ === 0) throw new Error("The backend is away.");
    return (await server.services.tokens.mint(id, 60)).token;
  };
  const { client } = await newClient(server, { getToken }, id);
  expect([calls, client.state.player.id]).toEqual([2, id]);
});

test("a party is made, joined and left", async () => {
  const [leader, member] = [await newClient(server), await newClient(server)];
  const { code } = await leader.client.party.create({ maxSize: 2 });
  await member.client.party.join(code);
  await member.client.party.prepare({ latencies: { eu: 20 } });
  await expect(member.client.party.kick(leader.id)).rejects.toMatchObject({ code: "forbidden" });
  await leader.client.party.leave();
  await member.client.waitFor(({ party }) => party?.leader === member.id);
});

test("the package needs nothing but socket.io-client at run time", async () => {
  const options = { bundle: true, packages: "external", format: "esm", write: false, metafile: true } as const;
  const { metafile } = await build({ ...options, entryPoints: ["client/index.ts"] });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports.map(({ path }) => path));
  expect(imports).toEqual(["socket.io-client"]);
});
