import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import { checkColumnCount, checkLineCount, checkRowCount, Fault, quote, unreadable } from "./fault";
import { isObject, parseJson } from "./parse-json";
import type { ReadOptions, Table, TableRow } from "./types";

/** Objects inside a player whose keys become columns, with those columns' prefix. */
const NESTED = new Map([
  ["latency", "latency"],
  ["latencies", "latency"],
  ["attributes", "attributes"],
  ["filter", "filter"],
  ["filters", "filter"],
  ["ratings", "rating"],
]);

interface Item {
  row: number;
  value: unknown;
}

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:(?:\/\/|\/\*).*\s+)?(?:\{|\[\s*(?:[{["\]]|[\d,\s]*\]\s*$|$))/.test(text.slice(0, 2000));
}

function listIn(document: unknown): unknown[] {
  if (Array.isArray(document)) return document;
  if (!isObject(document)) return [document];
  const list = "id" in document ? undefined : (document.players ?? document.items);
  return Array.isArray(list) ? list : [document];
}

function readItems(text: string, maxRows: number | undefined): Item[] {
  const firstLine = /\S.*/.exec(text)!;
  const hasMore = /\S/.test(text.slice(firstLine.index + firstLine[0].length));
  if (hasMore && isObject(parseJson(firstLine[0]))) {
    checkLineCount(text, maxRows);
    return text
      .split(/\r\n?|\n/)
      .flatMap((line, index) => (line.trim() ? [{ row: index + 1, value: parseJson(line.trim(), index + 1) }] : []));
  }
  const document = parseJson(text);
  if (document instanceof Fault) throw unreadable(`The file is ${document.message}.`);
  const list = listIn(document);
  checkRowCount(list.length, maxRows);
  return list.map((value, index) => ({ row: index + 1, value }));
}

/** Reads a JSON array of players, an object with a `players` or `items` array, or JSON Lines. */
export function readJsonTable(text: string, options: ReadOptions): Table {
  const items = readItems(text, options.maxRows);
  checkRowCount(items.length, options.maxRows);
  const places = new Map([["id", 0]]);
  // A row has a cell for every key met so far, so a small file of ever new keys could fill memory.
  let cellsLeft = options.maxBytes ?? LIMITS.playerFileBytes;

  function placeOf(header: string): number {
    if (!places.has(header)) checkColumnCount(places.set(header, places.size).size);
    return places.get(header)!;
  }

  function toRow({ row, value }: Item): TableRow {
    if (value instanceof Fault) return { row, cells: [], fault: value.message };
    if (!isObject(value)) return { row, cells: [], fault: `must be an object with an "id", not ${quote(value)}` };
    const cells: unknown[] = [];
    for (const key of Object.keys(value)) {
      const cell = value[key];
      if (cell === null) continue;
      const prefix = isObject(cell) ? NESTED.get(key.trim().toLowerCase()) : undefined;
      if (prefix === undefined) cells[placeOf(key)] = cell;
      for (const [name, inner] of prefix === undefined ? [] : Object.entries(cell as object)) {
        // The API gives a rating as { rating, games, … }.
        cells[placeOf(`${prefix}.${name}`)] = prefix === "rating" && isObject(inner) ? (inner.rating ?? inner) : inner;
      }
    }
    cellsLeft -= cells.length;
    if (cellsLeft < 0) throw new Refusal("too_large", "The file has too many players for its many keys. Split it.");
    return { row, cells };
  }

  const rows = items.map(toRow);
  return { delimiter: null, headers: [...places.keys()], rows };
}
