import { z } from "zod";
import { createDocument, type ZodOpenApiOperationObject, type ZodOpenApiPathsObject } from "zod-openapi";
import { ERROR_STATUS, type ErrorCode } from "@/client/errors";
import { queueConfigSchema } from "@/server/core/queue-config";
import { packageVersion } from "@/server/platform/package-root";
import type { Access, Route } from "../trpc";
import { playerExportPaths } from "./player-export";
import type { Procedure } from "./procedures";
import { REST_PREFIX } from "./rest";

const DESCRIPTION = `Send an API key, or a player's token, as \`Authorization: Bearer KEY\`. Each route names the scopes
that may call it; any one is enough. Success is 200 with the resource. Lists are \`{ items, nextCursor }\`: pass
\`nextCursor\` as \`cursor\` until it is null. Times are ISO 8601 in UTC. Null in an optional field counts as absent,
unless the field is nullable. A field that a route ignores is named in the \`Matchwright-Warning\` header.`;

const errorSchema = z
  .object({
    error: z.object({
      code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
      message: z.string().meta({ description: "Names the field, and says what would be right." }),
      fields: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
      playerId: z.string().optional().meta({ description: "With `cooldown` and `banned`." }),
      until: z.iso.datetime().nullish().meta({ description: "With `cooldown` and `banned`; null is for ever." }),
      retryAfterSeconds: z.int().optional().meta({ description: "With `rate_limited`." }),
    }),
  })
  .meta({ id: "Error" });

const ERRORS = {
  400: ["Invalid", "`invalid`: the input is wrong."],
  401: ["Unauthorized", "`unauthorized`: the credential is missing, wrong, expired or revoked."],
  403: ["Forbidden", "`forbidden`: the credential may not do this."],
  404: ["NotFound", "`not_found`: there is no such thing."],
  409: ["Conflict", "`conflict`, `cooldown` or `banned`: the present state does not allow this."],
  413: ["TooLarge", "`too_large`: the request is past a limit of size or number."],
  429: ["RateLimited", "`rate_limited`: try again after `Retry-After` seconds."],
  503: ["Unavailable", "`unavailable`: the database is out of reach, or the server is overloaded. Try again."],
} as const;
type ErrorStatus = keyof typeof ERRORS;

/** A message has an `id` of its own, so its procedures call the channel `channel`. In the path it is `id` as elsewhere. */
const CHANNEL_PATH = /^\/channels\/\{channel\}/;

const json = (schema: z.ZodType) => ({ "application/json": { schema } });

/** Describes the REST routes from the same schemas that check their inputs and outputs. */
export function openApiDocument(procedures: Procedure[]): object {
  const paths: ZodOpenApiPathsObject = { ...playerExportPaths };
  for (const procedure of procedures) {
    const route = procedure.meta.openapi;
    if (!route) continue;
    const path = route.path.replace(CHANNEL_PATH, "/channels/{id}");
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(procedure, route) };
  }
  const responses = Object.values(ERRORS).map(([id, description]) => [id, { description, content: json(errorSchema) }]);
  return createDocument(
    {
      openapi: "3.1.0",
      info: { title: "Matchwright", version: packageVersion(), description: DESCRIPTION },
      // Relative, so that it is right under whichever name the server was reached.
      servers: [{ url: REST_PREFIX }],
      paths,
      components: {
        responses: Object.fromEntries(responses),
        securitySchemes: {
          apiKey: { type: "http", scheme: "bearer", description: "An API key from the dashboard." },
          playerToken: { type: "http", scheme: "bearer", bearerFormat: "JWT", description: "A player's token." },
        },
      },
    },
    { allowEmptySchema: { custom: true, transform: true } },
  );
}

function operationOf({ path, meta, input, output }: Procedure, route: Route): ZodOpenApiOperationObject {
  const access = meta.access ?? [];
  const errors = errorsOf(route, access).map((code) => [code, { $ref: `#/components/responses/${ERRORS[code][0]}` }]);
  return {
    operationId: path.replaceAll(".", "-"),
    summary: route.summary,
    description: describeAccess(access),
    tags: route.path.split("/").slice(1, 2),
    security: securityOf(access),
    ...requestOf(route, withQueueConfig(path, input)),
    responses: {
      200: { description: "Success.", content: json(output ?? z.unknown()) },
      ...Object.fromEntries(errors),
    },
  };
}

const describedQueueConfig = queueConfigSchema.meta({ id: "QueueConfig" });

/** The procedure takes any object and checks it later, because it stores the configuration as it was written. */
function withQueueConfig(path: string, input: z.ZodType | undefined): z.ZodType | undefined {
  return path === "queues.save" && input instanceof z.ZodObject
    ? input.extend({ config: describedQueueConfig })
    : input;
}

function requestOf({ method, path }: Route, input: z.ZodType | undefined): Partial<ZodOpenApiOperationObject> {
  if (!input) return {};
  const object = fieldsOf(input);
  if (!object) return { requestBody: { required: true, content: json(input) } };
  const fields = Object.entries(object.shape);
  const isInPath = ([name]: [string, unknown]): boolean => path.includes(`{${name}}`);
  const nameInPath = (name: string): string => (name === "channel" && CHANNEL_PATH.test(path) ? "id" : name);
  const parameters = z.object(
    Object.fromEntries(fields.filter(isInPath).map(([name, schema]) => [nameInPath(name), z.nonoptional(schema)])),
  );
  const others = z.object(Object.fromEntries(fields.filter((field) => !isInPath(field))));
  if (method === "GET" || method === "DELETE") return { requestParams: { path: parameters, query: others } };
  const requestBody = { required: !others.safeParse({}).success, content: json(others) };
  return { requestParams: { path: parameters }, ...(Object.keys(others.shape).length > 0 && { requestBody }) };
}

/** The object inside whatever makes it optional, gives it a default or transforms it. */
function fieldsOf(schema: unknown): z.ZodObject | null {
  if (schema instanceof z.ZodObject) return schema;
  if (schema instanceof z.ZodPipe) return fieldsOf(schema.in);
  const inner = (schema as { def: { innerType?: unknown } }).def.innerType;
  return inner ? fieldsOf(inner) : null;
}

function errorsOf({ method, path }: Route, access: readonly Access[]): ErrorStatus[] {
  const statuses = Object.keys(ERRORS).map(Number) as ErrorStatus[];
  if (method !== "GET") return statuses;
  const never = [409, 413, ...(path.includes("{") ? [] : [404]), ...(access.includes("public") ? [401, 403] : [])];
  return statuses.filter((status) => !never.includes(status));
}

function securityOf(access: readonly Access[]): Record<string, string[]>[] {
  if (access.includes("public")) return [];
  return access.map((need): Record<string, string[]> => (need === "player" ? { playerToken: [] } : { apiKey: [need] }));
}

function describeAccess(access: readonly Access[]): string {
  if (access.includes("public")) return "Needs no credential.";
  const needs = access.map((need) => (need === "player" ? "a player's token" : `the \`${need}\` scope`));
  return `Needs ${needs.join(" or ")}.`;
}
