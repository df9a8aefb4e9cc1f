import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import { checkColumnCount, checkLineCount, checkRowCount, Fault, quote, unreadable } from "./fault";
import { builtInField } from "./headers";
import { isObject, markedNumber, parseJson, parseJsonMarkingNumbers } from "./parse-json";
import type { ReadOptions, Table, TableRow, Warn } from "./types";
import { WrittenNumber } from "./written-numbers";

/** Objects inside a player whose keys become columns, with those columns' prefix. */
const NESTED = new Map([
  ["latency", "latency"],
  ["latencies", "latency"],
  ["attributes", "attributes"],
  ["filter", "filter"],
  ["filters", "filter"],
  ["ratings", "rating"],
]);

/** Where a file has several lists, the first of these holds the players. */
const LIST_NAMES = ["players", "items", "data", "results", "rows", "records", "users"];
const DEEPEST_LIST = 3;
const LISTS_NAMED = 5;

interface FoundList {
  path: string[];
  items: unknown[];
}

interface Item {
  row: number;
  value: unknown;
}

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:(?:\/\/|\/\*).*\s+)?(?:\{|\[\s*(?:[{["\]]|[\d,\s]*\]\s*$|$))/.test(text.slice(0, 2000));
}

/** The lists of objects inside an object, and any list under one of the usual names. */
function listsIn(holder: Record<string, unknown>, path: string[] = []): FoundList[] {
  return Object.entries(holder).flatMap(([key, value]) => {
    if (isObject(value)) return path.length + 1 < DEEPEST_LIST ? listsIn(value, [...path, key]) : [];
    const isList = Array.isArray(value) && (LIST_NAMES.includes(key) || value.some(isObject));
    return isList ? [{ path: [...path, key], items: value }] : [];
  });
}

const hasId = (value: unknown): boolean =>
  isObject(value) && Object.keys(value).some((key) => builtInField(key) === "id");

function listIn(document: unknown, warn: Warn): unknown[] {
  if (Array.isArray(document)) return document;
  if (!isObject(document) || "id" in document) return [document];
  const lists = listsIn(document);
  const filled = lists.filter(({ items }) => items.length > 0);
  const [named] = LIST_NAMES.flatMap((name) => lists.filter(({ path }) => path.at(-1)!.toLowerCase() === name));
  const list = named ?? (filled.length === 1 ? filled[0] : undefined);
  if (!named && hasId(document)) return [document];
  const namesOf = (some: FoundList[]): string =>
    some
      .slice(0, LISTS_NAMED)
      .map(({ path }) => quote(path.join(".")))
      .join(", ");
  if (!list && filled.length > 1) {
    throw unreadable(`The file has several lists: ${namesOf(filled)}. Name the one to read "players".`);
  }
  const others = filled.filter((other) => other !== list);
  if (list && others.length > 0) warn(`Read the list ${namesOf([list])}, and left out ${namesOf(others)}.`);
  return list?.items ?? [document];
}

/** A list holds texts, and a filter's range holds numbers. For a number by itself, its column decides. */
function withNumbers(cell: unknown): unknown {
  if (Array.isArray(cell)) return cell.map((item: unknown) => markedNumber(item) ?? item);
  if (isObject(cell)) {
    const restore = (end: unknown): unknown => (markedNumber(end) ? Number(markedNumber(end)) : end);
    return Object.fromEntries(Object.entries(cell).map(([key, end]) => [key, restore(end)]));
  }
  const text = markedNumber(cell);
  return text === undefined ? cell : new WrittenNumber(text);
}

function readItems(text: string, maxRows: number | undefined, warn: Warn): Item[] {
  const firstLine = /\S.*/.exec(text)!;
  const hasMore = /\S/.test(text.slice(firstLine.index + firstLine[0].length));
  if (hasMore && isObject(parseJson(firstLine[0]))) {
    checkLineCount(text, maxRows);
    return text
      .split(/\r\n?|\n/)
      .flatMap((line, index) =>
        line.trim() ? [{ row: index + 1, value: parseJsonMarkingNumbers(line.trim(), index + 1) }] : [],
      );
  }
  const document = parseJsonMarkingNumbers(text);
  if (document instanceof Fault) throw unreadable(`The file is ${document.message}.`);
  const list = listIn(document, warn);
  checkRowCount(list.length, maxRows);
  return list.map((value, index) => ({ row: index + 1, value }));
}

/** Reads a JSON array of players, an object that holds one, or JSON Lines. */
export function readJsonTable(text: string, options: ReadOptions, warn: Warn): Table {
  const items = readItems(text, options.maxRows, warn);
  checkRowCount(items.length, options.maxRows);
  const places = new Map<string, number>();
  // A row has a cell for every key met so far, so a small file of ever new keys could fill memory.
  let cellsLeft = options.maxBytes ?? LIMITS.playerFileBytes;

  function placeOf(header: string): number {
    if (!places.has(header)) checkColumnCount(places.set(header, places.size).size);
    return places.get(header)!;
  }

  function toRow({ row, value }: Item): TableRow {
    if (value instanceof Fault) return { row, cells: [], fault: value.message };
    if (!isObject(value))
      return { row, cells: [], fault: `must be an object with an "id", not ${markedNumber(value) ?? quote(value)}` };
    const cells: unknown[] = [];
    for (const key of Object.keys(value)) {
      const cell = value[key];
      if (cell === null) continue;
      const prefix = isObject(cell) ? NESTED.get(key.trim().toLowerCase()) : undefined;
      if (prefix === undefined) cells[placeOf(key)] = withNumbers(cell);
      for (const [name, inner] of prefix === undefined ? [] : Object.entries(cell as object)) {
        // The API gives a rating as { rating, games, … }.
        cells[placeOf(`${prefix}.${name}`)] = withNumbers(
          prefix === "rating" && isObject(inner) ? (inner.rating ?? inner) : inner,
        );
      }
    }
    cellsLeft -= cells.length;
    if (cellsLeft < 0) throw new Refusal("too_large", "The file has too many players for its many keys. Split it.");
    return { row, cells };
  }

  const rows = items.map(toRow);
  return { format: "json", delimiter: null, headers: [...places.keys()], rows };
}
