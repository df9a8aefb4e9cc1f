import { type Argument, Command, type Option } from "commander";
import { channelCommandSchemas } from "@/client/channel-protocol";
import { commandSchemas } from "@/client/protocol";
import { openApiDocument } from "@/server/api/http/openapi";
import { inputJsonSchema, listProcedures } from "@/server/api/http/procedures";
import { loadSettings } from "@/server/platform/settings";
import { lossesBetween, type Operation, type Operations, type Schema } from "./compare";
import { type Exported, exportsOf } from "./type-schemas";

type ByName = Record<string, Operation>;

/** Everything that a program written against this checkout can rely on. */
export interface Offer {
  openapi: any;
  procedures: ByName;
  socketCommands: ByName;
  socketEvents: ByName;
  client: ByName;
  commandLine: ByName;
  environment: ByName;
}

/** The compiler holds up the event loop for seconds, so no server should run in this process meanwhile. */
export async function readOffer(): Promise<Offer> {
  const [client, sockets] = exportsOf(["client/index.ts", "tests/releases/socket-types.ts"]);
  const [answers, events] = [sockets!.Answers!.type!.properties!, sockets!.Events!.type!.properties!];
  const offer: Offer = {
    openapi: openApiDocument(listProcedures()),
    procedures: named(listProcedures().map(({ type, path }) => `${type} ${path}`)),
    socketCommands: mapValues({ ...commandSchemas, ...channelCommandSchemas }, (schema, name) => ({
      input: inputJsonSchema(schema) as Schema,
      output: answers[name],
    })),
    socketEvents: mapValues(events, (output) => ({ output })),
    client: clientExports(client!),
    commandLine: commandsOf(await loadProgram()),
    environment: named(variablesRead()),
  };
  return JSON.parse(JSON.stringify(offer));
}

export function lossesIn(part: keyof Offer, before: Offer, after: Offer): string[] {
  const operationsOf = (offer: Offer) => (part === "openapi" ? routesOf(offer.openapi) : { byName: offer[part] });
  return lossesBetween(operationsOf(before), operationsOf(after));
}

const named = (names: string[]): ByName => Object.fromEntries(names.map((name) => [name, {}]));

function mapValues<From, To>(record: Record<string, From>, map: (value: From, name: string) => To) {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

function objectOf(fields: { name: string; schema: Schema; required?: boolean }[]): Schema {
  return {
    type: "object",
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
    required: fields.filter(({ required }) => required).map(({ name }) => name),
  };
}

function routesOf(document: any): Operations {
  const bodyOf = ({ $ref, content = {} }: any): Schema => {
    if ($ref) return bodyOf(document.components.responses[$ref.split("/").at(-1)]);
    return objectOf(
      Object.entries<any>(content).map(([name, { schema = {} }]) => ({ name: name.split("/")[1]!, schema })),
    );
  };
  const byName: ByName = {};
  for (const [path, methods] of Object.entries<any>(document.paths)) {
    for (const [method, { operationId, parameters = [], requestBody, responses }] of Object.entries<any>(methods)) {
      const route = `${method.toUpperCase()} ${path}`;
      const body = requestBody ? [{ name: "body", schema: bodyOf(requestBody), required: requestBody.required }] : [];
      byName[route] = {
        input: objectOf([...parameters.map((one: any) => ({ ...one, name: `${one.in}.${one.name}` })), ...body]),
        output: { type: "object", properties: mapValues(responses, bodyOf) },
      };
      byName[`the operation id ${operationId} of ${route}`] = {};
    }
  }
  return { byName, root: document };
}

function clientExports(exports: Record<string, Exported>): ByName {
  return Object.fromEntries(
    Object.entries(exports).flatMap(([name, { value, type }]) => [
      ...(value ? [[name, { output: value }]] : []),
      ...(type ? [[`type ${name}`, { both: type }]] : []),
    ]),
  );
}

let program: Command | undefined;

/** The entry point parses the arguments as it loads. Here it hands over its program instead. */
async function loadProgram(): Promise<Command> {
  const [{ parseAsync }, { argv }] = [Command.prototype, process];
  const keep = (found: Command) => Promise.resolve((program = found));
  Command.prototype.parseAsync = function (this: Command) {
    return keep(this);
  };
  process.argv = argv.slice(0, 2);
  try {
    await import("@/server/cli/index");
  } finally {
    Command.prototype.parseAsync = parseAsync;
    process.argv = argv;
  }
  return program!;
}

function commandsOf(command: Command, parents: string[] = []): ByName {
  const words = [...parents, command.name()];
  const valueOf = ({ argChoices, defaultValue }: Option | Argument, type = "string"): Schema => ({
    ...(argChoices ? { enum: argChoices } : { type }),
    default: defaultValue,
  });
  const flags = command.options.flatMap((option) =>
    [option.long, option.short, option.envVar].flatMap((name, index) => {
      const schema = valueOf(option, option.required ? "string" : "boolean");
      const required = index === 0 && option.mandatory && option.defaultValue === undefined;
      return name ? [{ name, schema, required }] : [];
    }),
  );
  const places = command.registeredArguments.map((argument, index) => ({
    name: `argument ${index + 1}`,
    schema: valueOf(argument),
    required: argument.required,
  }));
  const own = { [words.join(" ")]: { input: objectOf([...flags, ...places]) } };
  return Object.assign(own, ...command.commands.map((child) => commandsOf(child, words)));
}

function variablesRead(): string[] {
  const names: string[] = [];
  loadSettings(new Proxy({}, { get: (_, name) => void names.push(String(name)) }));
  return names;
}
