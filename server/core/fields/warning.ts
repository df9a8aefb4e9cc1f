import { LIMITS } from "@/client/limits";

/** Ten names of this length leave room in the 4 KiB that a proxy usually allows for all headers. */
const QUOTED_LENGTH = 100;

const escaped = (text: string): string =>
  text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A caller's name for a field, as a short JSON string in which only characters that `plain` allows stand as they are. */
function quoted(name: string, plain: RegExp): string {
  let text = "";
  for (const character of name) {
    if (text.length >= QUOTED_LENGTH) return `"${text}..."`;
    text += /["\\]/.test(character) ? `\\${character}` : plain.test(character) ? character : escaped(character);
  }
  return `"${text}"`;
}

/** For a page: letters of every script stay, and control characters do not. */
export const quotedField = (name: string): string => quoted(name, /\P{C}/u);

/** One line of printable ASCII, and so fit for a header. */
export function warningAbout(unknown: readonly string[]): string {
  const named = unknown.slice(0, LIMITS.unknownFieldsNamed).map((name) => quoted(name, /[ -~]/));
  const more = unknown.length > named.length ? ", and more" : "";
  return `Ignored the unknown ${unknown.length === 1 ? "field" : "fields"} ${named.join(", ")}${more}`;
}
