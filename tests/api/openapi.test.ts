import { Validator } from "@seriousme/openapi-schema-validator";
import { beforeAll, expect, test } from "vitest";
import { listProcedures } from "@/server/api/http/procedures";
import { serverForTests } from "../support/server";

const CONTRACT = `PUT GET /queues/{id}
PUT GET /players/{id}
POST /players/{id}/tokens
DELETE /players/{id}/cooldown
POST /tickets
GET DELETE /tickets/{id}
GET /tickets/{id}/explain
GET /matches/{id}
POST /matches/{id}/answers
POST /matches/{id}/result
GET /channels/{id}/members
PUT DELETE /channels/{id}/members/{playerId}
POST GET /channels/{id}/messages
POST /grants
POST /events
PUT /metrics/{id}
PUT /decisions/{id}`;

const server = serverForTests();
let document;
beforeAll(async () => void (document = (await server.api("GET", "/openapi.json", undefined, null)).body));

test("the document is valid OpenAPI 3.1, and its references resolve", async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe("3.1");
  expect(() => validator.resolveRefs()).not.toThrow();
});

test("it has the routes that games are written against", () => {
  for (const words of CONTRACT.split("\n").map((line) => line.split(" "))) {
    const path = words.pop()!;
    const methods = words.map((method) => method.toLowerCase());
    expect(Object.keys(document.paths[path] ?? {}), path).toEqual(expect.arrayContaining(methods));
  }
});

test("every route is served by one procedure, and states its parameters and its answer", () => {
  const seen = new Set();
  for (const { meta, output, type } of listProcedures().filter(({ meta }) => meta.openapi)) {
    const { method, path } = meta.openapi!;
    const route = `${method} ${path.replace(/\{\w+\}/g, "{}")}`;
    expect(seen.has(route), `${route} is served twice`).toBe(false);
    seen.add(route);
    expect(output, `${route} has no output schema`).toBeDefined();
    // A GET passes no origin check.
    if (method === "GET") expect(type, route).toBe("query");
  }
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const { parameters = [] } of Object.values(operations)) {
      const named = parameters.filter((one) => one.in === "path").map(({ name }) => `{${name}}`);
      expect(named.sort(), path).toEqual((path.match(/\{\w+\}/g) ?? []).sort());
    }
  }
});

test("it describes permissions, errors and a queue's configuration", () => {
  const { put } = document.paths["/queues/{id}"];
  expect(put).toMatchObject({ security: [{ apiKey: ["operate"] }], description: "Needs the `operate` scope." });
  expect(put.responses[409].$ref).toBe("#/components/responses/Conflict");
  expect(put.requestBody.content["application/json"].schema.properties.config.$ref).toMatch(/QueueConfig$/);
  expect(document.components.schemas.QueueConfig.required).toEqual(["teams"]);
  expect(JSON.stringify(document.components.schemas.QueueConfig)).toContain("noRematch");
  expect(document.paths["/guests"].post.security).toEqual([]);
});

test("the reference page loads everything from this server", async () => {
  const page = await (await fetch(`${server.url}/api/docs`)).text();
  const sources = [...page.matchAll(/(?:src|stylesheet" href)="(.*?)"/g)].map(([, source]) => source);
  expect(sources).toHaveLength(3);
  for (const source of sources) expect((await fetch(server.url + source)).status, source).toBe(200);
});
