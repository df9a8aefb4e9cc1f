import { LIMITS } from "@/client/limits";

export type Plain = number | boolean | string;

/** `12` is a number and `true` a boolean. Anything else is text, as is whatever stands in double quotes. */
export function plainFrom(text: string): Plain {
  try {
    const parsed: unknown = JSON.parse(text);
    return typeof parsed === "object" ? text : (parsed as Plain);
  } catch {
    return text;
  }
}

/** What to type for a value, so that `plainFrom` gives it back. */
export function textOfPlain(value: Plain): string {
  return plainFrom(String(value)) === value ? String(value) : JSON.stringify(value);
}

export function numberFrom(text: string): number | undefined {
  return text.trim() === "" ? undefined : Number(text);
}

/** An id that reads like the name, and is not one of `taken`. */
export function idFrom(name: string, taken: readonly string[], fallback = ""): string {
  const words = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  const stem = words?.join("-").slice(0, LIMITS.idLength - 4) ?? fallback;
  let id = stem;
  for (let number = 2; taken.includes(id); number++) id = `${stem}-${number}`;
  return id;
}
