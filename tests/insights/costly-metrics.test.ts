import { expect, it } from "vitest";
import { newId, serverForTests } from "../support/server";
import { staffMember } from "../support/staff";

const server = serverForTests();
const read = async (id: string) => (await server.api("GET", `/metrics/${id}`)).body;

it.each([
  { field: "$.s[?count($.s[?count($.s[*])>1])>1]" },
  { splitBy: "$.s[?count($.s[*])>1]" },
  { filters: [{ field: "$.s[?count($..*)>1]", op: "==", value: 1 }] },
])("a stored metric with %j leaves out the costly event alone, and says so after a restart", async (costly) => {
  const [event, bad, good] = [newId("round"), newId("bad"), newId("good")];
  const plain = { event, field: "$.s[*]", aggregate: "sum" };
  await server.api("PUT", `/metrics/${good}`, plain);
  await server.api("PUT", `/metrics/${bad}`, { ...plain, ...costly });
  for (const length of [2000, 3])
    await server.api("POST", "/events", { type: event, data: { s: Array(length).fill(1) } });
  await server.restart();

  expect(await read(good)).toMatchObject({ value: 2003, lastFailure: null });
  expect(await read(bad)).toMatchObject({ value: 3, lastFailure: { detail: expect.stringContaining("steps") } });
  const { call } = await staffMember(server, "viewer");
  const problems = async () => JSON.stringify((await call("overview.problems")).data);
  expect(await problems()).toContain(bad);

  expect((await server.api("PUT", `/metrics/${bad}`, plain)).body).toMatchObject({ value: 2003, lastFailure: null });
  expect(await problems()).not.toContain(bad);
});

it("a stored path that does not compile fails alone", async () => {
  const [event, bad, good] = [newId("round"), newId("bad"), newId("good")];
  await server.api("PUT", `/metrics/${good}`, { event, aggregate: "count" });
  const definition = { event, field: "$[?match(@, 'a')]", aggregate: "sum", windowSeconds: 60, filters: [] };
  await server.database.prisma.metric.create({ data: { id: bad, definition, stale: false } });
  await server.api("POST", "/events", { type: event });
  expect((await read(good)).value).toBe(1);
  expect((await read(bad)).lastFailure.detail).toContain("match");
  expect((await server.api("GET", "/metrics")).status).toBe(200);
});

it("large events are rolled up in several steps, each exactly once", async () => {
  const [event, id] = [newId("round"), newId("metric")];
  await server.api("PUT", `/metrics/${id}`, { event, aggregate: "count" });
  const large = Array(40).fill({ type: event, data: "x".repeat(8000) });
  await Promise.all(Array.from({ length: 6 }, () => server.services.insights.events.record(large)));
  expect((await read(id)).value).toBe(240);
});
