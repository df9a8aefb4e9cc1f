import { isFields } from "./draft";

/** How a value is shown in one line of text, and read back. What cannot be read stays text, for the server to refuse. */
export interface TextForm {
  show(value: unknown): string;
  read(text: string): unknown;
}

const show = (value: unknown): string => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

function readNumber(text: string): unknown {
  if (text.trim() === "") return undefined;
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Items are separated by commas. One that holds a comma or a quote stands in double quotes, as in CSV. */
function readItems(text: string): string[] {
  const items = [...text.matchAll(/\s*"((?:[^"]|"")*)"\s*(?:,|$)|([^,]+)/g)];
  return items.map(([, quoted, bare = ""]) => quoted?.replaceAll('""', '"') ?? bare.trim()).filter(Boolean);
}

function showItems(value: unknown): string {
  if (!Array.isArray(value)) return show(value);
  return value
    .map(show)
    .map((item) => (/[,"]|^\s|\s$/.test(item) ? `"${item.replaceAll('"', '""')}"` : item))
    .join(", ");
}

function readSlot(item: string): [string, unknown] {
  const colon = item.lastIndexOf(":");
  return colon < 0 ? [item, 1] : [item.slice(0, colon).trim(), readNumber(item.slice(colon + 1)) ?? 1];
}

export const TEXT_FORMS = {
  text: { show, read: (text) => text || undefined },
  number: { show, read: readNumber },
  texts: { show: showItems, read: (text) => (text.trim() ? readItems(text) : undefined) },
  numbers: { show: showItems, read: (text) => (text.trim() ? readItems(text).map(readNumber) : undefined) },
  slots: {
    show: (value) =>
      showItems(isFields(value) ? Object.entries(value).map(([role, count]) => `${role}: ${show(count)}`) : value),
    read: (text) => (text.trim() ? Object.fromEntries(readItems(text).map(readSlot)) : undefined),
  },
} satisfies Record<string, TextForm>;
