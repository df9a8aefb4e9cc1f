import { LIMITS } from "@/client/limits";
import { idSchema, keySchema } from "@/client/values";
import { Refusal } from "@/server/core/refusal";
import { Fault, quote, unreadable } from "./fault";
import {
  attributeNamer,
  chosenFor,
  isChosen,
  isReservedHeader,
  type Target,
  targetFinder,
  tidyHeader,
} from "./headers";
import type { ColumnUse, ReadOptions, Table, Warn } from "./types";
import { WrittenNumber } from "./written-numbers";

export type Column = Target & {
  header: string;
  place: number;
  /** The person asked for an attribute that stays text, whatever it looks like. */
  asText: boolean;
};

const IGNORE = "ignore";
const AS_TEXT = /^text\./;
const EXAMPLE_LENGTH = 40;
const USE_OF_FIELD: Partial<Record<Target["field"], string>> = {
  atSeconds: "at",
  leftAtSeconds: "leftAt",
  latencies: "latency",
  filters: "filter",
  ratings: "rating",
};

function checkKey({ field, key, header }: Column): void {
  const issue = key === undefined ? undefined : (field === "ratings" ? idSchema : keySchema).safeParse(key).error;
  if (issue) throw unreadable(`Rename the column ${quote(header)}: ${quote(key)} ${issue.issues[0]!.message}.`);
}

const meaningOf = ({ field, key }: Target): string => `${field} ${key}`;
const isFilled = (cell: unknown): boolean => cell !== undefined && cell !== null && cell !== "";

function checkDistinct(table: Table, columns: readonly Column[], warn: Warn): void {
  const met = new Map<string, Column[]>();
  for (const column of columns) {
    // In JSON each player has their own keys, so two spellings of one key clash only where a player has both.
    const clashes = ({ place }: Column): boolean =>
      table.format !== "json" ||
      table.rows.some(({ cells }) => {
        const [one, other] = [cells[place], cells[column.place]];
        return isFilled(one) && isFilled(other) && JSON.stringify(one) !== JSON.stringify(other);
      });
    const namesakes = met.get(meaningOf(column)) ?? [];
    const earlier = namesakes.find(clashes);
    if (earlier && table.format !== "json") {
      throw unreadable(`The columns ${quote(earlier.header)} and ${quote(column.header)} mean the same. Remove one.`);
    }
    if (earlier)
      warn(
        `The keys ${quote(earlier.header)} and ${quote(column.header)} mean the same. Where a player has both, ${quote(column.header)} counts.`,
      );
    met.set(meaningOf(column), [...namesakes.slice(0, 3), column]);
  }
}

function isLeftUnread(field: Column["field"], { ignoreNames = false, ignoreTimes = false }: ReadOptions): boolean {
  return (ignoreNames && field === "name") || (ignoreTimes && field.endsWith("Seconds"));
}

function checkChoices({ headers }: Table, { columns = {} }: ReadOptions): void {
  const present = new Set(headers.map((header) => header.trim()));
  for (const [header, use] of Object.entries(columns)) {
    if (!present.has(header)) {
      const message = `A use is chosen for ${quote(header)}, but the file has no such column.`;
      throw new Refusal("invalid", message, { fields: [{ path: "columns", message }] });
    }
    if (use !== IGNORE && !AS_TEXT.test(use) && !isReservedHeader(use)) {
      throw unreadable(
        `${quote(use)} is no use for the column ${quote(header)}. Choose id, name, rating, rating.<queue>, blocked, attributes.<name>, text.<name> or ignore.`,
      );
    }
  }
}

/** A column that the person chose for something takes the place of one that only has that header. */
function withoutReplaced(columns: readonly Column[], options: ReadOptions, warn: Warn): Column[] {
  const chosen = new Map(columns.filter(({ header }) => isChosen(header, options)).map((one) => [meaningOf(one), one]));
  return columns.filter((column) => {
    const other = isChosen(column.header, options) ? undefined : chosen.get(meaningOf(column));
    if (other) warn(`The column ${quote(column.header)} is left out, since ${quote(other.header)} takes its place.`);
    return !other;
  });
}

/** Gives each header its meaning, and warns of those that have none. */
export function readColumns(table: Table, options: ReadOptions, warn: Warn): Column[] {
  checkChoices(table, options);
  const findTarget = targetFinder(options);
  const found: Column[] = [];
  const unknown: string[] = [];
  table.headers.forEach((header, place) => {
    const use = chosenFor(header, options);
    if (isChosen(header, options) && use === IGNORE) return;
    const asText = isChosen(header, options) && AS_TEXT.test(use);
    const name = asText ? use.replace(AS_TEXT, "attributes.") : use;
    const isName = name.trim() !== "" && name.length <= LIMITS.attributeTextLength;
    const target = isName ? findTarget(tidyHeader(name)) : undefined;
    if (target) found.push({ ...target, header, place, asText });
    else if (header) unknown.push(quote(header));
    else if (table.rows.some(({ cells }) => isFilled(cells[place]))) unknown.push(`number ${place + 1} (no name)`);
    if (target?.key && /[^\w\s.:@|-]/.test(tidyHeader(name).replace(/\(ms\)$/i, ""))) {
      warn(
        `The column ${quote(header)} is read as ${quote(target.key)}, since a name has only plain letters and digits.`,
      );
    }
  });
  const columns = withoutReplaced(found, options, warn);
  columns.forEach(checkKey);
  checkDistinct(table, columns, warn);
  if (options.ratingsOf && !columns.some(({ field }) => field === "rating")) {
    throw unreadable(`The file has no column ${quote(`rating.${options.ratingsOf}`)}.`);
  }
  if (unknown.length > 0) warn(`Ignored the unknown column${unknown.length > 1 ? "s" : ""} ${unknown.join(", ")}.`);
  return columns.filter(({ field }) => !isLeftUnread(field, options));
}

function useOf({ field, key, asText }: Column): string {
  const use = asText ? "text" : (USE_OF_FIELD[field] ?? field);
  return key === undefined ? use : `${use}.${key}`;
}

function exampleOf(cell: unknown): string | null {
  if (cell === undefined || cell instanceof Fault) return null;
  const whole = Array.isArray(cell) ? cell.filter((item) => typeof item !== "object").join(", ") : cell;
  const text = whole instanceof WrittenNumber ? whole.text : typeof whole === "string" ? whole : quote(whole);
  return text.length > EXAMPLE_LENGTH ? `${text.slice(0, EXAMPLE_LENGTH)}…` : text;
}

/** Every column that has a header, with what it was taken for. */
export function describeColumns(table: Table, columns: readonly Column[], options: ReadOptions): ColumnUse[] {
  const uses = new Map(columns.map((column) => [column.place, useOf(column)]));
  const attributeOf = attributeNamer(options);
  return table.headers.flatMap((written, place) => {
    const header = written.trim();
    if (header === "" || header.length > LIMITS.attributeTextLength) return [];
    const example = exampleOf(table.rows.find(({ cells }) => isFilled(cells[place]))?.cells[place]);
    return { header, use: uses.get(place) ?? IGNORE, attribute: attributeOf(header), example };
  });
}
