import { LIMITS } from "@/client/limits";
import { ColumnReaders } from "./column-readers";
import { readColumns, type Column } from "./columns";
import { decodeText } from "./decode";
import { readDelimitedTable } from "./delimited-table";
import { checkSize, Fault, quote, unreadable } from "./fault";
import { looksLikeJson, readJsonTable } from "./json-table";
import type { FilePlayer, PlayerFile, ReadOptions, RowError, TableRow, Warn } from "./types";
import type { CellReader } from "./values";

const ERRORS_KEPT = 1000;
const ERRORS_IN_MESSAGE = 3;
const WARNINGS_KEPT = 100;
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
    const value =
      cell === undefined || cell === null || (cell === "" && !column.keepsEmpty) ? undefined : column.read(cell);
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

/**
 * Reads a player file: CSV, TSV, JSON or JSON Lines, told apart by content. A bad row is listed in `errors` and left
 * out of `players`. A file that cannot be read at all is a Refusal.
 */
export function readPlayers(bytes: Uint8Array, options: ReadOptions = {}): PlayerFile {
  checkSize(bytes.length, options.maxBytes);
  const warnings = new Set<string>();
  const errors: RowError[] = [];
  let errorCount = 0;
  const warn: Warn = (message) => void (warnings.size < WARNINGS_KEPT && warnings.add(message));
  const report: Report = (error) => void (errorCount++ < ERRORS_KEPT && errors.push(error));

  const text = decodeText(bytes, options.encoding, warn);
  const format = looksLikeJson(text) ? "json" : "delimited";
  const table = format === "json" ? readJsonTable(text, options) : readDelimitedTable(text, options, warn);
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
