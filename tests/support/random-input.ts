import fc from "fast-check";
import { alternativesOf, type JsonSchema } from "@/server/api/http/procedures";

const DEEPEST = 6;
const nested = (depth: number) => JSON.parse("[".repeat(depth) + "]".repeat(depth));
const encoded = (text: string) => Buffer.from(text).toString("base64url");

/** Text that a schema lets through, and that a database, a parser or a cursor's reader may choke on. */
const AWKWARD_TEXT = [
  ...[
    "",
    " ",
    "%",
    "_",
    "\\",
    "'",
    '"',
    "*",
    ".",
    "$",
    "$.a[",
    "$..*",
    "{}",
    "[]",
    "null",
    "a,b",
    "a|b@c",
    "a:b",
    "😀",
    "İ",
  ],
  ...[
    "constructor",
    "toString",
    "__proto__",
    "0",
    "-1",
    "1.5",
    "1e999",
    "9".repeat(17),
    "9".repeat(30),
    "x".repeat(64),
  ],
  ...["2026-02-30T00:00:00Z", ...["null", "[]", "[null,{}]", '["a","b"]', '["\\u0000",1e99]', "a\0|1"].map(encoded)],
];
const AWKWARD_NUMBERS = [0, 1, -1, 2, 0.5, 1e-9, 2 ** 31, -(2 ** 31) - 1, Number.MAX_SAFE_INTEGER, 1e308, -1e308];
const TIMES = ["0000-01-01T00:00:00Z", "1970-01-01T00:00:00Z", "2026-01-01T00:00:00.123456Z", "9999-12-31T23:59:59Z"];

/** What no schema asked for. */
const wrongValue = fc.constantFrom<unknown>(
  ...[null, true, [], {}, [null], { a: {} }, "a\0b", "\ud800", "x".repeat(70_000), nested(40)],
  ...[JSON.parse('{"__proto__":{"polluted":true}}'), { constructor: { prototype: { polluted: true } } }],
  ...AWKWARD_NUMBERS,
  ...AWKWARD_TEXT.slice(0, 8),
);

export interface InputHints {
  /** Values that exist on the server, for a field of this name; with them, a call gets past `not_found`. */
  known(field: string): unknown[];
  /** A URL's schema accepts any host. These are the only ones that a test may have the server call. */
  urls: string[];
}

/** Inputs that mostly fit the schema, at its edges, with now and then a wrong value somewhere inside. */
export function randomInput(root: JsonSchema, hints: InputHints): fc.Arbitrary<unknown> {
  const valueOf = (schema: unknown, field: string, depth: number): fc.Arbitrary<unknown> => {
    if (depth > DEEPEST) return fc.constant(null);
    const known = hints.known(field);
    const fitting = fc.oneof(...alternativesOf(schema, root).flatMap((one) => fittingValues(one, field, depth)));
    const isList = alternativesOf(schema, root).some(({ type }) => type === "array");
    const likely = known.length > 0 && !isList ? fc.constantFrom(...known) : fitting;
    return fc.oneof({ arbitrary: likely, weight: 14 }, { arbitrary: fitting, weight: 5 }, wrongValue);
  };

  const fittingValues = (schema: JsonSchema, field: string, depth: number): fc.Arbitrary<unknown>[] => {
    if (schema.const !== undefined || schema.enum) return [fc.constantFrom(...(schema.enum ?? [schema.const]))];
    return [schema.type ?? "any"].flat().map((type) => {
      if (type === "string") return textOf(schema, field, hints);
      if (type === "number" || type === "integer") return numberOf(schema, type === "integer");
      if (type === "boolean") return fc.boolean();
      if (type === "null") return fc.constant(null);
      if (type === "object") return objectOf(schema, depth);
      if (type !== "array") return fc.oneof(wrongValue, fc.jsonValue({ maxDepth: 2 }));
      const minLength = schema.minItems ?? 0;
      const maxLength = Math.min(schema.maxItems ?? Infinity, minLength + 3);
      return fc.array(valueOf(schema.items, field, depth + 1), { minLength, maxLength });
    });
  };

  const objectOf = ({ properties, required = [], additionalProperties }: JsonSchema, depth: number) => {
    if (!properties || Object.keys(properties).length === 0) {
      const key = fc.constantFrom("a", "rating", "constructor", "", ...(hints.known("queue") as string[]));
      return fc.dictionary(key, valueOf(additionalProperties, "", depth + 1), { maxKeys: 2 });
    }
    const fields = Object.entries(properties).map(([name, schema]) => {
      const value = valueOf(schema, name, depth + 1);
      return [name, required.includes(name) ? value : fc.option(value, { nil: undefined, freq: 2 })];
    });
    return fc.record(Object.fromEntries(fields));
  };

  return valueOf(root, "", 0);
}

function textOf(
  { format, pattern, minLength = 0, maxLength = Infinity }: JsonSchema,
  field: string,
  hints: InputHints,
) {
  if (format === "uri" || /url$/i.test(field)) return fc.constantFrom(...hints.urls);
  if (format === "date-time") return fc.constantFrom(...TIMES);
  if (format === "email") return fc.emailAddress();
  const shape = pattern === undefined ? null : new RegExp(pattern, pattern.includes("{C") ? "u" : "");
  const fits = (text: string) => text.length >= minLength && text.length <= maxLength && (shape?.test(text) ?? true);
  const longest = "x".repeat(Math.min(maxLength, 3000));
  return fc.constantFrom("word", ...[...AWKWARD_TEXT, longest].filter(fits));
}

function numberOf(schema: JsonSchema, isWhole: boolean) {
  const { minimum = -Infinity, maximum = Infinity } = schema;
  const fits = (value: number) => Number.isFinite(value) && value >= minimum && value <= maximum;
  const values = [...AWKWARD_NUMBERS, minimum, maximum].filter(fits);
  return fc.constantFrom(1, ...values.filter((value) => !isWhole || Number.isInteger(value)));
}
