import { LIMITS } from "@/client/limits";
import { ColumnReaders } from "./column-readers";
import { describeColumns, readColumns, type Column } from "./columns";
import { decodeText } from "./decode";
import { readDelimitedTable } from "./delimited-table";
import { checkSize, Fault, quote, unreadable } from "./fault";
import { looksLikeJson, readJsonTable } from "./json-table";
import { readSheetTable } from "./sheet-table";
import type { FilePlayer, OpenedFile, PlayerFile, ReadOptions, RowError, Table, TableRow, Warn } from "./types";
import type { CellReader } from "./values";

const ERRORS_KEPT = 1000;
const ERRORS_IN_MESSAGE = 3;
const WARNINGS_KEPT = 100;
const ZIP_START = [0x50, 0x4b, 3, 4];
const MOST_KEYS = [
  ["attributes", LIMITS.attributesPerPlayer],
  ["latencies", LIMITS.regions],
  ["filters", LIMITS.filtersPerTicket],
  ["ratings", LIMITS.queues],
] as const;

type ReadableColumn = Column & {
  read: CellReader<unknown>;
  /** In JSON an empty text is a value that a custom attribute can have. */
  keepsEmpty: boolean;
};
type Report = (error: RowError) => void;

function blankPlayer(row: number): FilePlayer {
  return {
    row,
    id: "",
    name: null,
    rating: null,
    ratings: {},
    atSeconds: null,
    leftAtSeconds: null,
    party: null,
    latencies: {},
    attributes: {},
    filters: {},
    blocked: [],
  };
}

function faultOfWhole(player: FilePlayer): string | undefined {
  if (player.id === "") return "has no id";
  for (const [group, most] of MOST_KEYS) {
    if (Object.keys(player[group]).length > most) return `has more than ${most} ${group}`;
  }
  if (Buffer.byteLength(JSON.stringify(player.attributes)) > LIMITS.attributeBytesPerPlayer) {
    return `has more than ${LIMITS.attributeBytesPerPlayer} bytes of attributes`;
  }
  if ((player.leftAtSeconds ?? Infinity) < (player.atSeconds ?? -Infinity)) return `has its "leftAt" before its "at"`;
  return undefined;
}

function readRow(
  { row, cells, fault }: TableRow,
  columns: readonly ReadableColumn[],
  report: Report,
): FilePlayer | null {
  const player = blankPlayer(row);
  let sound = true;
  for (const column of fault ? [] : columns) {
    const cell = cells[column.place];
    if (cell === undefined || cell === null || (cell === "" && !column.keepsEmpty)) continue;
    const value = cell instanceof Fault ? cell : column.read(cell);
    if (value === undefined) continue;
    if (value instanceof Fault) {
      report({ row, column: column.header, message: value.message });
      sound = false;
    } else if (column.key === undefined) (player as Record<typeof column.field, unknown>)[column.field] = value;
    else (player[column.field] as Record<string, unknown>)[column.key] = value;
  }
  const message = sound ? (fault ?? faultOfWhole(player)) : undefined;
  if (message) report({ row, column: null, message });
  return sound && !message ? player : null;
}

/** Accepts each id once, or once for each time of arrival where players may return. */
function repeatCheck(options: ReadOptions, report: Report, warn: Warn): (player: FilePlayer) => boolean {
  const rows = new Map<string, number>();
  const ids = new Set<string>();
  return ({ id, row, atSeconds }) => {
    const key = options.allowReturns ? `${id} ${atSeconds}` : id;
    const earlier = rows.get(key);
    if (earlier !== undefined) {
      report({ row, column: "id", message: `${quote(id)} is a duplicate: it is already on row ${earlier}` });
      return false;
    }
    rows.set(key, row);
    if (options.allowReturns && ids.size === ids.add(id).size && rows.size === ids.size + 1) {
      warn(`Row ${row} repeats the id ${quote(id)}. Each such row counts as the player queueing again.`);
    }
    return true;
  };
}

/** Unpacks a workbook, and loads the library for that only then. Any other file is ready as it is. */
export async function openPlayerFile(
  bytes: Uint8Array,
  maxBytes: number = LIMITS.playerFileBytes,
): Promise<OpenedFile> {
  checkSize(bytes.length, maxBytes);
  if (!ZIP_START.every((byte, place) => bytes[place] === byte)) return bytes;
  const { readWorkbook } = await import("./workbook/read-workbook");
  return readWorkbook(bytes, maxBytes);
}

function readTable(file: OpenedFile, options: ReadOptions, warn: Warn): Table {
  if (Array.isArray(file)) return readSheetTable(file, options, warn);
  checkSize(file.length, options.maxBytes);
  const text = decodeText(file, options.encoding, warn);
  return (looksLikeJson(text) ? readJsonTable : readDelimitedTable)(text, options, warn);
}

/**
 * Reads a player file: CSV, TSV, JSON, JSON Lines or a workbook, told apart by content. A bad row is listed in `errors`
 * and left out of `players`. A file that cannot be read at all is a Refusal.
 */
export function readPlayers(file: OpenedFile, options: ReadOptions = {}): PlayerFile {
  const warnings = new Set<string>();
  const errors: RowError[] = [];
  let errorCount = 0;
  const warn: Warn = (message) =>
    void warnings.add(
      warnings.size < WARNINGS_KEPT || warnings.has(message) ? message : "There are more warnings than these.",
    );
  const report: Report = (error) => void (errorCount++ < ERRORS_KEPT && errors.push(error));

  const table = readTable(file, options, warn);
  const { format, sheet } = table;
  if (table.rows.length === 0) warn("The file has no players.");
  const columns = readColumns(table, options, warn);
  const readers = new ColumnReaders(table, columns, options, warn);
  const readable = columns.map((column) => ({
    ...column,
    read: readers.readerFor(column),
    keepsEmpty: format === "json" && column.field === "attributes" && !options.attributes,
  }));

  const isNew = repeatCheck(options, report, warn);
  const players: FilePlayer[] = [];
  for (const row of table.rows) {
    const player = readRow(row, readable, report);
    if (player && isNew(player)) players.push(player);
  }
  return {
    format,
    sheet,
    columns: describeColumns(table, columns, options),
    unsettledIds: readers.unsettledIds,
    players,
    timesAreDates: readers.timesAreDates ?? false,
    warnings: [...warnings],
    errors,
    errorCount,
  };
}

function describeRowError({ row, column, message }: RowError): string {
  return column === null ? `Row ${row}: ${message}.` : `Row ${row}, column ${quote(column)}: ${message}.`;
}

/** For callers that take all of a file or none of it. */
export function refuseRowErrors({ errors, errorCount }: Pick<PlayerFile, "errors" | "errorCount">): void {
  if (errorCount === 0) return;
  const named = errors.slice(0, ERRORS_IN_MESSAGE).map(describeRowError);
  const more = errorCount - named.length;
  throw unreadable(named.join(" ") + (more > 0 ? ` And ${more} more.` : ""));
}
