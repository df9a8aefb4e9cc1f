import type { Json } from "@/client/values";

export const VARIABLES = ["value", "samples", "metric", "decision", "threshold", "queue", "at"] as const;
export type Variables = Record<(typeof VARIABLES)[number], string | number | null>;

const PLACEHOLDER = /\$\{([^{}]*)\}/g;

function mapTexts(json: Json, change: (text: string) => Json): Json {
  if (typeof json === "string") return change(json);
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map((item) => mapTexts(item, change));
  return Object.fromEntries(Object.entries(json).map(([key, item]) => [key, mapTexts(item, change)]));
}

export function unknownVariables(message: Json): string[] {
  const names: string[] = [];
  mapTexts(message, (text) => names.push(...Array.from(text.matchAll(PLACEHOLDER), ([, name]) => name as string)));
  return names.filter((name) => !(VARIABLES as readonly string[]).includes(name));
}

/** Replaces each `${name}` in the message's texts. A text that is one variable and nothing else keeps its type. */
export function fillVariables(message: Json, variables: Variables): Json {
  const valueOf = (name: string): Json => (Object.hasOwn(variables, name) ? variables[name as keyof Variables] : null);
  return mapTexts(message, (text) => {
    const whole = /^\$\{([^{}]*)\}$/.exec(text)?.[1];
    return whole === undefined
      ? text.replace(PLACEHOLDER, (_, name: string) => String(valueOf(name) ?? ""))
      : valueOf(whole);
  });
}
