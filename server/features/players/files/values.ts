import { LIMITS } from "@/client/limits";
import { filterSchema, idSchema, playerNameSchema, type AttributeValue, type Filter } from "@/client/values";
import { nameFinder } from "./headers";
import { Fault, quote } from "./fault";
import { looksLikeNumber, type NumberReader } from "./numbers";
import { isObject, markedNumber, parseJson, parseJsonMarkingNumbers } from "./parse-json";
import { isGuarded, NO_VALUE, TRUE_OR_FALSE, unguard } from "./text-guard";
import type { DeclaredAttribute } from "./types";
import { WrittenNumber } from "./written-numbers";

/** Reads a cell that is not empty. Undefined means that it holds no value after all. */
export type CellReader<T> = (cell: unknown) => T | Fault | undefined;

const CHOICES_SHOWN = 12;

/** Reads texts as they stand, for JSON, or without a spreadsheet's marks, for delimited files. */
export function textReader(isDelimited: boolean): (cell: unknown) => string | Fault {
  return (cell) => {
    if (cell instanceof WrittenNumber) return textReader(false)(cell.text);
    if (typeof cell === "object") return new Fault(`must be a text, not ${quote(cell)}`);
    const text = isDelimited ? unguard(String(cell)).normalize("NFC") : String(cell);
    if (text.length > LIMITS.attributeTextLength) {
      return new Fault(`${quote(text)} is longer than ${LIMITS.attributeTextLength} characters`);
    }
    // PostgreSQL stores neither a NUL nor half of a surrogate pair.
    return /[\0\p{Cs}]/u.test(text) ? new Fault(`${quote(text)} contains a character that is not text`) : text;
  };
}
export type TextReader = ReturnType<typeof textReader>;

export function readId(cell: unknown): string | Fault {
  if (cell instanceof WrittenNumber) {
    // Programs that know only fractions write the id 7 as 7.0.
    const whole = /^(-?\d{1,15})\.0$|^(-?\d+)$/.exec(cell.text);
    return whole
      ? readId(whole[1] ?? whole[2])
      : new Fault(`${quote(cell.text)} is no whole number; write the id in double quotes`);
  }
  if (typeof cell === "number" && !Number.isSafeInteger(cell)) {
    return new Fault(`${cell} cannot be kept exactly as a number; write the id in double quotes`);
  }
  if (typeof cell !== "string" && typeof cell !== "number") return new Fault(`must be a text, not ${quote(cell)}`);
  const id = unguard(String(cell).trim());
  const issue = idSchema.safeParse(id).error?.issues[0];
  if (!issue) return id;
  if (/^\d[.,]\d+E\+\d+$/i.test(id)) {
    return new Fault(`${quote(id)} is a long id that a spreadsheet has rounded; export it again from a text column`);
  }
  return new Fault(`${quote(id)} ${issue.message}`);
}

export function nameReader(readText: TextReader): CellReader<string> {
  return (cell) => {
    const text = readText(cell);
    if (text instanceof Fault) return text;
    const name = playerNameSchema.safeParse(text.normalize("NFC").replace(/[\t\r\n\u00a0]+/g, " "));
    if (name.success) return name.data;
    const { code, message } = name.error.issues[0]!;
    return new Fault(
      `${quote(text)} ${code === "too_big" ? `is longer than ${LIMITS.nameLength} characters` : message}`,
    );
  };
}

const splitItems = (text: string): string[] => text.split(/[|;,]/).flatMap((item) => item.trim() || []);

/** A list is a JSON array, or items with `|`, `;` or `,` between them. */
export function listReader(readItem: CellReader<string>, most: number, split = splitItems): CellReader<string[]> {
  return (cell) => {
    const isArray = typeof cell === "string" && cell.startsWith("[");
    const written = isArray ? parseJsonMarkingNumbers(cell) : cell;
    if (written instanceof Fault) return new Fault(`${quote(cell)} is not a list; write a;b or ["a","b"]`);
    const items: unknown[] =
      typeof written === "string" ? split(written) : Array.isArray(written) ? written : [written];
    if (items.length > most) return new Fault(`has ${items.length} items; the limit is ${most}`);
    const read = items.map((item) => readItem(markedNumber(item) ?? item));
    return read.find((item) => item instanceof Fault) ?? read.filter((item) => typeof item === "string");
  };
}

function choiceReader(values: readonly string[], readText: TextReader): CellReader<string> {
  const find = nameFinder(values);
  const shown = values.slice(0, CHOICES_SHOWN).map(quote).join(", ") + (values.length > CHOICES_SHOWN ? ", …" : "");
  return (cell) => {
    const text = readText(cell);
    return text instanceof Fault ? text : (find(text) ?? new Fault(`${quote(text)} is not one of ${shown}`));
  };
}

export interface ScalarReaders {
  text: TextReader;
  number: CellReader<number>;
}

/** Reads one value of a declared attribute, or one item if it is a list. */
function scalarReader({ type, values }: DeclaredAttribute, read: ScalarReaders): CellReader<string | number> {
  if (type === "number") return read.number;
  if (values) return choiceReader(values, read.text);
  return (cell) => read.text(typeof cell === "string" ? cell.trim().normalize("NFC") : cell);
}

/** Keeps a declared value such as `Dust, by night` in one piece. */
function splitterFor(values: readonly string[] = []): typeof splitItems {
  const most = Math.max(1, ...values.map((value) => value.split(/[|;,]/).length));
  if (most === 1) return splitItems;
  const find = nameFinder(values);
  return (text) => {
    // The separators stay, at the odd places.
    const pieces = text.split(/([|;,])/);
    const items: string[] = [];
    for (let start = 0; start < pieces.length && items.length <= LIMITS.attributeListItems;) {
      const itemOf = (count: number): string =>
        pieces
          .slice(start, start + 2 * count - 1)
          .join("")
          .trim();
      let count = most;
      while (count > 1 && !find(itemOf(count))) count--;
      if (itemOf(count)) items.push(itemOf(count));
      start += 2 * count;
    }
    return items;
  };
}

export function declaredReader(declared: DeclaredAttribute, read: ScalarReaders): CellReader<AttributeValue> {
  const scalar = scalarReader(declared, read);
  if (declared.type !== "list") return scalar;
  return listReader(scalar as CellReader<string>, LIMITS.attributeListItems, splitterFor(declared.values));
}

/** Leading zeros, more digits than a number holds and `12E3` are signs of a code, such as a postcode or an account id. */
function isQuantity(cell: string): boolean {
  return looksLikeNumber(cell) && !/^0\d|^\+\d{7}|^\d{16,}$|^\d+e\d+$/i.test(cell);
}

/** Whether a delimited column of no declared type holds numbers. */
export function holdsNumbers(cells: Iterable<unknown>): boolean {
  let found = false;
  for (const cell of cells) {
    found ||= typeof cell === "number";
    if (typeof cell !== "string" || cell === "" || cell.startsWith("[") || isGuarded(cell)) continue;
    if (isQuantity(cell)) found = true;
    else if (!NO_VALUE.test(cell)) return false;
  }
  return found;
}

/** Reads an attribute of no declared type. JSON says its own types; in a delimited file the column does. */
export function inferredReader(kind: "json" | "number" | "text", read: ScalarReaders): CellReader<AttributeValue> {
  const readList = listReader(textReader(false), LIMITS.attributeListItems);
  return (cell) => {
    if (Array.isArray(cell)) return readList(cell);
    if (typeof cell === "number" || cell instanceof WrittenNumber)
      return (kind === "text" ? read.text : read.number)(cell);
    if (typeof cell === "boolean") return cell;
    if (isObject(cell)) return new Fault("must be a number, a text, true or false, or a list of texts, not an object");
    if (kind === "json" || typeof cell !== "string" || isGuarded(cell)) return read.text(cell);
    if (TRUE_OR_FALSE.test(cell)) return cell.toLowerCase() === "true";
    if (/^\[\s*["\]]/.test(cell) && Array.isArray(parseJson(cell))) return readList(cell);
    return kind === "number" && !cell.startsWith("[") ? read.number(cell) : read.text(cell);
  };
}

/** A filter is a value, `{ "min": 1, "max": 5 }`, or `1..5` with either end left out. */
export function filterReader(declared: DeclaredAttribute | undefined, read: ScalarReaders): CellReader<Filter> {
  const readEnd: CellReader<string | number> = (cell) =>
    typeof cell === "number" || /^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?$/.test(String(cell)) ? Number(cell) : read.text(cell);
  // As a number, the version 1.10 would meet 1.1.
  const readUndeclared: CellReader<string | number> = (cell) =>
    /\.\d+0$/.test(String(cell)) ? read.text(cell) : readEnd(cell);
  const readValue = declared ? scalarReader(declared, read) : readUndeclared;

  function readRange(written: unknown): Filter | Fault {
    const range = filterSchema.safeParse(written).data;
    if (typeof range !== "object") return new Fault("must be a value, or a range such as 10..20");
    const [min, max] = [range.min, range.max].map((end) =>
      end === undefined || end === "" ? undefined : (declared ? readValue : readEnd)(end),
    );
    if (min instanceof Fault) return min;
    if (max instanceof Fault) return max;
    if (typeof min === "number" && typeof max === "number" && min > max) return new Fault(`${min} is above ${max}`);
    return { ...(min !== undefined && { min }), ...(max !== undefined && { max }) };
  }

  return (cell) => {
    if (cell instanceof WrittenNumber) return readValue(declared ? cell : cell.text);
    if (typeof cell === "object") return readRange(cell);
    if (!declared && TRUE_OR_FALSE.test(String(cell))) return String(cell).toLowerCase() === "true";
    if (typeof cell !== "string") return readValue(cell);
    if (cell.startsWith("{")) return readRange(parseJson(cell));
    const ends = cell.split("..");
    return ends.length === 2 ? readRange({ min: ends[0]!.trim(), max: ends[1]!.trim() }) : readValue(cell);
  };
}

export function within(read: NumberReader, least: number, most: number): NumberReader {
  return (cell) => {
    const value = read(cell);
    const fits = value instanceof Fault || (value >= least && value <= most);
    return fits
      ? value
      : new Fault(`${quote(cell instanceof WrittenNumber ? value : cell)} must be between ${least} and ${most}`);
  };
}
