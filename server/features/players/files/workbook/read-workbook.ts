import { zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { Refusal } from "@/server/core/refusal";
import { Fault, quote, unreadable } from "../fault";
import type { Sheet } from "../types";
import { NO_RESULT, paddingsOf, prepareSheet, tagsNamed } from "./prepare-sheet";
import { checkPartCount, unpack } from "./unpack";

const WORKBOOK = "xl/workbook.xml";
/** What one place in a sheet's rectangle takes in memory, with a value or without. */
const BYTES_PER_CELL = 8;
/** A spreadsheet keeps 15 digits of a number, and turns the rest into zeros. */
const LEAST_ROUNDED = 1e15;

function readNumber(written: string): number | Fault {
  const value = Number(written);
  if (Number.isNaN(value)) return new Fault(`${quote(written)} is not a number`);
  if (Math.abs(value) < LEAST_ROUNDED) return value;
  return new Fault(
    `${quote(written)} is stored as a number, of which a spreadsheet keeps only 15 digits; format the column as text, and enter it again`,
  );
}

/** A date as the text that a CSV file would have. A time of day alone is stored as a time on the calendar's first day. */
function dateText(date: Date, firstYear: number): string | Fault {
  if (Number.isNaN(date.getTime())) return new Fault("is formatted as a date, but is too large for one");
  // A date is stored as a fraction of days, which the library rounds down: 18:30:04 can come as 18:30:03.999.
  const ms = date.getTime() + ((date.getTime() + 1) % 100 === 0 ? 1 : 0);
  const [day, time] = new Date(ms)
    .toISOString()
    .replace(/(?:\.000)?Z$/, "")
    .split("T") as [string, string];
  if (day === (firstYear === 1904 ? "1904-01-01" : "1899-12-30")) return time;
  return time === "00:00:00" ? day : `${day} ${time}`;
}

function toCell(value: unknown, firstYear: number): Sheet["rows"][number][number] {
  if (value instanceof Date) return dateText(value, firstYear);
  if (typeof value === "number" || value instanceof Fault) return value;
  const text = String(value ?? "");
  if (!text.startsWith(NO_RESULT)) return text;
  const error = text.slice(NO_RESULT.length);
  if (error === "")
    return new Fault("is a formula with no saved value; open the workbook in a spreadsheet, and save it");
  return error === "#N/A" ? error : new Fault(`holds the error ${quote(error)}`);
}

/** The library gets an archive made of the checked parts, so it unpacks nothing that was not counted. */
function repack(parts: ReadonlyMap<string, string>, maxBytes: number): ArrayBuffer {
  const paddings = paddingsOf(parts.get("xl/styles.xml") ?? "");
  const files: Record<string, Uint8Array> = {};
  let cellsLeft = maxBytes / BYTES_PER_CELL;
  for (const [path, written] of parts) {
    const { xml, rows, columns } = prepareSheet(written, paddings);
    // A row costs as much as a few cells, however narrow it is.
    if ((cellsLeft -= rows * Math.max(columns, 4)) < 0) {
      throw new Refusal(
        "too_large",
        `The workbook has too many cells: a sheet reaches to row ${rows} and column ${columns}. Save the players' sheet as CSV.`,
      );
    }
    files[path] = Buffer.from(xml);
  }
  return zipSync(files, { level: 0 }).buffer as ArrayBuffer;
}

async function readSheets(bytes: Uint8Array, maxBytes: number): Promise<Sheet[]> {
  const parts = await unpack(bytes, maxBytes);
  const workbook = parts.get(WORKBOOK);
  if (workbook === undefined) {
    throw unreadable("The file is a zip archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
  }
  const firstYear = /date1904=["'](?:1|true)/.test(workbook) ? 1904 : 1900;
  // The library knows only the first of the two ways to write this.
  parts.set(WORKBOOK, workbook.replace(/date1904=["']true["']/, 'date1904="1"'));
  const states = tagsNamed("sheet", workbook).map((tag) => tag.get("state") ?? "visible");
  checkPartCount(states.length);
  const sheets = await readXlsxFile(repack(parts, maxBytes), { parseNumber: readNumber });
  const filled = sheets.flatMap(({ data }) => (data ? [data] : []));
  if (new Set(filled).size < filled.length) throw new Error("two sheets share their cells");
  // A sheet that holds only a chart has no data.
  return sheets.map(({ sheet, data = [] }, place) => ({
    name: sheet,
    hidden: states[place] !== "visible",
    rows: data.map((row) => row.map((value) => toCell(value, firstYear))),
  }));
}

/** Every sheet of an .xlsx file. A formula gives the value that was saved with it; none is calculated here. */
export async function readWorkbook(bytes: Uint8Array, maxUnpackedBytes: number): Promise<Sheet[]> {
  try {
    return await readSheets(bytes, maxUnpackedBytes);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const cause = (error as Error).message.replace(/[\s\p{Cc}]+/gu, " ").slice(0, 120);
    throw unreadable(`The file is a damaged workbook or zip archive (${cause}). Save it again as .xlsx or CSV.`);
  }
}
