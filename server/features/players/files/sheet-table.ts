import { LINES_SEARCHED_FOR_HEADER, noHeader, scoreHeader, tableOfRecords } from "./delimited-table";
import { Fault, quote, unreadable } from "./fault";
import type { ReadOptions, Sheet, Table, Warn } from "./types";

const textsOf = (row: Sheet["rows"][number]): string[] => row.map((cell) => (cell instanceof Fault ? "" : `${cell}`));
const hasValue = (row: Sheet["rows"][number]): boolean => row.some((cell) => cell !== "");
const namesOf = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => quote(name)).join(", ");

/** The place of the header among the rows, or -1. */
function findHeader({ rows }: Sheet, options: ReadOptions): number {
  const scores = rows.slice(0, LINES_SEARCHED_FOR_HEADER).map((row) => Math.floor(scoreHeader(textsOf(row), options)));
  return scores.indexOf(Math.max(1, ...scores));
}

function chooseSheet(sheets: readonly Sheet[], options: ReadOptions): Sheet {
  if (options.sheet !== undefined) {
    const named = sheets.find(({ name }) => name.toLowerCase() === options.sheet?.toLowerCase());
    if (named) return named;
    throw unreadable(`The workbook has no sheet ${quote(options.sheet)}. It has ${namesOf(sheets)}.`);
  }
  const shown = sheets.filter(({ hidden, rows }) => !hidden && rows.length > 0);
  const sheet = shown.find((one) => findHeader(one, options) >= 0) ?? shown[0];
  if (!sheet) throw unreadable("The workbook's visible sheets are empty.");
  return sheet;
}

/** Reads the sheet that was asked for, or else the first visible one that has an id column. */
export function readSheetTable(sheets: readonly Sheet[], options: ReadOptions, warn: Warn): Table {
  const sheet = chooseSheet(sheets, options);
  const place = findHeader(sheet, options);
  if (place < 0) throw noHeader(`The sheet ${quote(sheet.name)}`, textsOf(sheet.rows.find(hasValue) ?? []).join(","));
  const filled = sheets.filter((one) => one === sheet || one.rows.length > 0);
  const others = filled.filter((one) => one !== sheet);
  const leftOut = others.length > 0 ? `, and left out ${namesOf(others)}. For another, set the sheet` : "";
  warn(`Read the sheet ${quote(sheet.name)}${leftOut}.`);
  const header = { line: place + 1, delimiter: null, hasTextAbove: sheet.rows.slice(0, place).some(hasValue) };
  const records = [textsOf(sheet.rows[place]!), ...sheet.rows.slice(place + 1)];
  return {
    ...tableOfRecords(records, header, options, warn),
    format: "xlsx",
    sheet: { name: sheet.name, among: filled.map(({ name }) => name) },
  };
}
