import type { z } from "zod";
import { alternativesOf, inputJsonSchema, type JsonSchema } from "./procedures";

export type ReadQuery = (query: string) => { known: Record<string, unknown>; others: [string, string][] };

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** Reads the parameters that `input` names, each as its type. What does not fit stays text, for the schema to refuse. */
export function queryReader(input: z.ZodType): ReadQuery {
  const root = inputJsonSchema(input);
  const fields = alternativesOf(root, root)
    .flatMap(({ properties = {} }) => Object.entries(properties))
    .map(([name, schema]) => ({ name, read: fieldReader(schema, root) }));
  return (query) => {
    if (query === "") return { known: {}, others: [] };
    const parameters = new URLSearchParams(query);
    const given = fields.filter(({ name }) => parameters.has(name));
    return {
      known: Object.fromEntries(given.map(({ name, read }) => [name, read(parameters.getAll(name))])),
      others: [...parameters].filter(([other]) => !given.some(({ name }) => name === other)),
    };
  };
}

/** A list is given by repeating its parameter. */
function fieldReader(schema: unknown, root: JsonSchema): (texts: string[]) => unknown {
  const alternatives = alternativesOf(schema, root);
  const list = alternatives.find(({ type }) => type === "array");
  const types = (list ? alternativesOf(list.items, root) : alternatives).flatMap(({ type }) => type ?? []);
  return (texts) => (list ? texts.map((text) => typed(text, types)) : typed(texts.at(-1)!, types));
}

function typed(text: string, types: string[]): unknown {
  if (types.includes("string")) return text;
  if (types.includes("boolean") && (text === "true" || text === "false")) return text === "true";
  if ((types.includes("number") || types.includes("integer")) && NUMBER.test(text)) return Number(text);
  if (!types.includes("object")) return text;
  try {
    return JSON.parse(text) as unknown;
  } catch {
    return text;
  }
}
