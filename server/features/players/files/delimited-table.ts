import { CsvError, parse, type Options } from "csv-parse/sync";
import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import { builtInField, chosenFor } from "./headers";
import { checkColumnCount, checkLineCount, checkRowCount, quote, unreadable } from "./fault";
import { TOTALS_LABEL } from "./text-guard";
import type { ReadOptions, Table, TableRow, Warn } from "./types";

const DELIMITERS = [",", ";", "\t", "|"];
export const LINES_SEARCHED_FOR_HEADER = 50;
const CSV: Options = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
};

interface Header {
  line: number;
  offset: number;
  delimiter: string;
  score: number;
}

/** How much a row looks like the header: it needs an id column, and then known columns count before others. */
export function scoreHeader(cells: readonly string[], options: ReadOptions): number {
  const fields = new Set(cells.flatMap((cell) => [builtInField(cell), builtInField(chosenFor(cell, options))]));
  fields.delete(undefined);
  if (!fields.has("id")) return 0;
  return fields.size + (cells.length > 1 ? 0.5 : 0);
}

export function noHeader(what: string, beginning: string | undefined): Refusal {
  const message = `No header row has an "id" column. ${what} begins with ${quote(beginning)}.`;
  const fields = [{ path: "columns", message: "must say which column holds the id" }];
  return new Refusal("invalid", `${message} Rename the column of ids, or choose its use.`, { fields });
}

/** Looks past titles, export details and Excel's `sep=` line. The header also shows which delimiter is in use. */
function findHeader(text: string, options: ReadOptions): Header {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  let best: Header = { line: 0, offset: 0, delimiter: ",", score: 0 };
  let line = 0;
  for (const found of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    if (++line > LINES_SEARCHED_FOR_HEADER) break;
    for (const delimiter of declared ? [declared] : DELIMITERS) {
      const score = scoreHeader(
        found[1]!.split(delimiter, LIMITS.fileColumns).map((cell) => cell.replaceAll('"', "")),
        options,
      );
      if (Math.floor(score) > Math.floor(best.score) || (score > best.score && best.score === 1)) {
        best = { line, offset: found.index, delimiter, score };
      }
    }
  }
  if (best.score > 0) return best;
  throw noHeader("The file", /\S.*/.exec(text)?.[0]);
}

/** From the header to the last value. A spreadsheet can save a million rows of bare delimiters after that. */
function bodyOf(text: string, { offset, delimiter }: Header): string {
  let end = text.length;
  while (end > offset && (text[end - 1] === delimiter || " \r\n".includes(text[end - 1]!))) end--;
  const restOfLine = /^.*/.exec(text.slice(end))![0];
  return text.slice(offset, end + restOfLine.length);
}

function parseRecords(text: string, header: Header, maxRows: number): string[][] {
  const body = bodyOf(text, header);
  checkLineCount(body, maxRows);
  try {
    // Trimming in the parser is slow, and matters only where a space stands before an opening quote.
    return parse(body, { ...CSV, delimiter: header.delimiter, ltrim: body.includes(' "') });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const row = header.line + Number(error.records);
    const cause =
      error.code === "CSV_QUOTE_NOT_CLOSED" ? "opens a quote that is never closed" : "has a misplaced quote";
    throw unreadable(`Row ${row} ${cause}. Put the whole cell in double quotes, and double any inside it.`);
  }
}

function dropTotals(rows: TableRow[], warn: Warn): void {
  const label = rows.at(-1)?.cells.find(Boolean);
  if (rows.length < 2 || typeof label !== "string" || !TOTALS_LABEL.test(label)) return;
  warn(`Row ${rows.pop()!.row} begins with ${quote(label)}, so it was left out as a row of totals.`);
}

/** A row of units, such as `ms` under each ping, comes first and has neither an id nor a digit. */
function dropUnits(headers: readonly string[], rows: TableRow[], warn: Warn): void {
  const cells = rows[0]?.cells.map(String) ?? [];
  const hasId = headers.some((header, place) => builtInField(header) === "id" && cells[place]);
  const isUnit = (cell: string): boolean => /^[^\d]{0,12}$/.test(cell);
  const underNumbers = headers.some((header, place) => /^(?:rating|at$|latency)/i.test(header) && cells[place]);
  if (hasId || !underNumbers || !cells.every(isUnit)) return;
  warn(`Row ${rows.shift()!.row} has no id and no numbers, so it was left out as a row of units.`);
}

function warnOfOddRows({ headers, rows, delimiter }: Table, hasQuotes: boolean, warn: Warn): void {
  const width = headers.findLastIndex(Boolean) + 1;
  const short = rows.find(({ cells }) => cells.length < width);
  if (short) warn(`Row ${short.row} has ${short.cells.length} of the ${width} cells; missing cells count as empty.`);
  const holdsRows = (cell: unknown): boolean => /[\r\n]/.test(String(cell)) && String(cell).includes(delimiter!);
  const swollen = hasQuotes ? rows.find(({ cells }) => cells.some(holdsRows)) : undefined;
  if (swollen) warn(`Row ${swollen.row} has a cell of several lines. Check that no stray quote has joined rows.`);
}

/** Makes a table of a header and the records below it, without those that are no players. */
export function tableOfRecords(
  records: unknown[][],
  header: { line: number; delimiter: string | null; hasTextAbove: boolean },
  options: ReadOptions,
  warn: Warn,
): Omit<Table, "format"> {
  const headers = records[0]!.map((cell) => String(cell).trim());
  checkColumnCount(headers.findLastIndex(Boolean) + 1);
  if (header.hasTextAbove) warn(`Row ${header.line} was taken for the header, and the text above it was left out.`);
  const rows: TableRow[] = [];
  for (let index = 1; index < records.length; index++) {
    const cells = records[index]!;
    for (let place = 0; place < cells.length; place++) {
      const cell = cells[place];
      if (typeof cell === "string") cells[place] = cell.trim();
    }
    const width = cells.findLastIndex((cell) => cell !== "") + 1;
    // Files that were joined end to end repeat their header.
    if (width === 0 || (width > 1 && headers.every((name, place) => name === cells[place]))) continue;
    const row: TableRow = { row: header.line + index, cells };
    if (width > headers.length) {
      row.fault = `has ${width} cells, but the header has ${headers.length}; put double quotes around a value that contains ${quote(header.delimiter)}`;
    }
    rows.push(row);
  }
  dropUnits(
    headers.map((name) => chosenFor(name, options)),
    rows,
    warn,
  );
  dropTotals(rows, warn);
  checkRowCount(rows.length, options.maxRows);
  return { delimiter: header.delimiter, headers, rows };
}

/** Reads CSV, TSV and their relatives. */
export function readDelimitedTable(text: string, options: ReadOptions, warn: Warn): Table {
  const header = findHeader(text, options);
  const records = parseRecords(text, header, options.maxRows ?? LIMITS.simulatedPlayers);
  const hasTextAbove = /[\p{L}\p{N}]/u.test(text.slice(0, header.offset).replace(/^"?sep=/i, ""));
  const table: Table = { ...tableOfRecords(records, { ...header, hasTextAbove }, options, warn), format: "delimited" };
  warnOfOddRows(table, text.includes('"'), warn);
  return table;
}
