/** The part of JSON Schema that the comparison reads. `call` describes a function. */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema;
  call?: Operation;
}

/** A route, a command, an event or an export. A type by itself may be passed either way, and is `both`. */
export interface Operation {
  input?: Schema;
  output?: Schema;
  both?: Schema;
}

export interface Operations {
  byName: Record<string, Operation>;
  /** What each `$ref` points into. */
  root?: object;
}

type Direction = keyof Operation;

const OPPOSITE = { input: "output", output: "input", both: "both" } as const;

/** Everything in `before` that a program can no longer rely on in `after`, a line each. Additions are no loss. */
export function lossesBetween(before: Operations, after: Operations): string[] {
  const comparison = new Comparison(before.root, after.root);
  return Object.entries(before.byName).flatMap(([name, was]) => {
    const is = after.byName[name];
    if (!is) return [`${name} is gone`];
    return (["input", "output", "both"] as const).flatMap((direction) =>
      comparison.schemas(
        was[direction],
        is[direction],
        direction,
        direction === "both" ? name : `${name} ${direction}`,
      ),
    );
  });
}

class Comparison {
  /** The pairs of references that are being compared, so that a schema which contains itself ends. */
  private readonly open = new Set<string>();

  constructor(
    private readonly rootBefore: object | undefined,
    private readonly rootAfter: object | undefined,
  ) {}

  schemas(was: Schema | undefined, is: Schema | undefined, direction: Direction, path: string): string[] {
    if (!was) return [];
    if (!is) return [`${path} is gone`];
    const pair = `${was.$ref} ${is.$ref}`;
    if (this.open.has(pair)) return [];
    if (was.$ref) this.open.add(pair);
    const candidates = alternativesOf(is, this.rootAfter);
    const losses = alternativesOf(was, this.rootBefore).flatMap((one) => {
      const tries = candidates.filter((other) => covers(other, one, direction));
      if (tries.length === 0) return [`${path} can no longer be ${describe(one)}`];
      const lossesOfEach = tries.map((other) => this.parts(one, other, direction, path));
      return lossesOfEach.sort((a, b) => a.length - b.length)[0]!;
    });
    this.open.delete(pair);
    const hasPlainDefault = direction === "input" && was.default !== undefined && typeof was.default !== "object";
    if (hasPlainDefault && is.default !== was.default) losses.push(`${path} no longer defaults to ${was.default}`);
    return losses;
  }

  private parts(was: Schema, is: Schema, direction: Direction, path: string): string[] {
    if (isAnything(is)) return [];
    const values = (schema: Schema) =>
      typeof schema.additionalProperties === "object" ? schema.additionalProperties : undefined;
    const onlyIn = (one: Schema, other: Schema) =>
      (one.required ?? []).filter((name) => !other.required?.includes(name));
    const nowRequired = direction === "input" ? onlyIn(is, was) : [];
    const nowOptional = direction === "output" ? onlyIn(was, is).filter((name) => is.properties?.[name]) : [];
    return [
      ...Object.entries(was.properties ?? {}).flatMap(([name, field]) =>
        this.schemas(field, is.properties?.[name], direction, `${path}.${name}`),
      ),
      ...nowRequired.map((name) => `${path}.${name} has become required`),
      ...nowOptional.map((name) => `${path}.${name} may now be missing`),
      ...this.schemas(was.items, is.items, direction, `${path}[]`),
      ...this.schemas(values(was), values(is), direction, `${path}.*`),
      // Whoever receives a function supplies its arguments.
      ...this.schemas(was.call?.input, is.call?.input, OPPOSITE[direction], `${path}(…)`),
      ...this.schemas(was.call?.output, is.call?.output, direction, `${path}()`),
    ];
  }
}

/** The plain schemas that a schema allows: one for each member of a union, each type and each value of an enum. */
function alternativesOf(schema: Schema, root: object | undefined): Schema[] {
  const expand = (schemas: Schema[]) => schemas.flatMap((one) => alternativesOf(one, root));
  if (schema.$ref)
    return expand([
      schema.$ref
        .split("/")
        .slice(1)
        .reduce((node: any, key) => node[key], root),
    ]);
  if (schema.anyOf ?? schema.oneOf) return expand(schema.anyOf ?? schema.oneOf!);
  if (schema.allOf) {
    const choices = schema.allOf.map((part) => expand([part]));
    return choices.reduce((some, others) => some.flatMap((one) => others.map((other) => merge(one, other))));
  }
  if (schema.enum) return schema.enum.map((value) => ({ const: value }));
  if (Array.isArray(schema.type)) return schema.type.map((type) => ({ ...schema, type }));
  return [schema];
}

function merge(one: Schema, other: Schema): Schema {
  const required = [...(one.required ?? []), ...(other.required ?? [])];
  return { ...one, ...other, properties: { ...one.properties, ...other.properties }, required };
}

const isAnything = (schema: Schema): boolean => typeOf(schema) === undefined;

function typeOf(schema: Schema): Schema["type"] {
  if (!("const" in schema)) return schema.type;
  if (Number.isInteger(schema.const)) return "integer";
  return schema.const === null ? "null" : typeof schema.const;
}

/** The fields that tell the objects of a union apart, such as a rule's `type`. */
const tagsOf = (schema: Schema) => Object.entries(schema.properties ?? {}).filter(([, field]) => "const" in field);

/** Whether `is` is the same kind of value as `was`, or a wider one. Their fields are compared afterwards. */
function covers(is: Schema, was: Schema, direction: Direction): boolean {
  // An answer may be described more exactly than it was, and an input less exactly.
  if (isAnything(was)) return direction !== "input" || isAnything(is);
  if (isAnything(is)) return direction === "input";
  if ("const" in is) return is.const === was.const;
  if (typeOf(is) !== typeOf(was)) return typeOf(is) === "number" && typeOf(was) === "integer";
  return tagsOf(was).every(([name, tag]) => (is.properties?.[name]?.const ?? tag.const) === tag.const);
}

function describe(schema: Schema): string {
  if ("const" in schema) return JSON.stringify(schema.const);
  const tags = tagsOf(schema).map(([name, tag]) => ` with ${name} ${JSON.stringify(tag.const)}`);
  return `${schema.type ?? "any value"}${tags.join("")}`;
}
