import { LIMITS } from "@/client/limits";
import type { Column } from "./columns";
import { orderShownBy, readMoment } from "./dates";
import { Fault, quote } from "./fault";
import { looksLikeNumber, marksShownBy, numberReader, type DecimalMark, type NumberReader } from "./numbers";
import { NO_VALUE } from "./text-guard";
import type { DeclaredAttribute, ReadOptions, Table, Warn } from "./types";
import * as values from "./values";
import type { CellReader } from "./values";

/** As seconds this would be the year 5138; as milliseconds it is 1973. */
const LEAST_EPOCH_MS = 1e11;
const LATEST_TIME = 1e14;

function once<T>(compute: () => T): () => T {
  let known: { value: T } | undefined;
  return () => (known ??= { value: compute() }).value;
}

function withoutUnit(unit: RegExp, read: NumberReader): NumberReader {
  return (cell) => read(typeof cell === "string" && /s$/i.test(cell) ? cell.replace(unit, "") : cell);
}

/** Builds the reader of each column. What a cell leaves open is settled by its column, and then by the whole file. */
export class ColumnReaders {
  /** Set by the first time that is read; the others must agree with it. */
  timesAreDates: boolean | undefined;

  private readonly readText: values.TextReader;
  private readonly marksInFile = once(() => marksShownBy(this.cellsOf(this.columns.filter((c) => this.isNumeric(c)))));
  private readonly dateOrder = once(
    () => this.options.dateOrder ?? orderShownBy(this.cellsOf(this.columns.filter((c) => c.field.endsWith("Seconds")))),
  );

  constructor(
    private readonly table: Table,
    private readonly columns: readonly Column[],
    private readonly options: ReadOptions,
    private readonly warn: Warn,
  ) {
    this.readText = values.textReader(table.delimiter !== null);
  }

  readerFor(column: Column): CellReader<unknown> {
    const number = this.numbersOf(column);
    const scalars = { text: this.readText, number: this.allowingNoValue(column, number) };
    switch (column.field) {
      case "id":
        return values.readId;
      case "name":
        return values.nameReader(this.readText);
      case "party":
        return this.allowingNoValue(column, (cell) => this.readText(typeof cell === "string" ? cell.trim() : cell));
      case "blocked":
        return values.listReader(values.readId, LIMITS.blocksPerPlayer);
      case "rating":
      case "ratings":
        return this.allowingNoValue(column, values.within(number, -LIMITS.rating, LIMITS.rating));
      case "latencies":
        return this.allowingNoValue(column, values.within(withoutUnit(/ ?ms$/i, number), 0, LIMITS.latencyMs));
      case "atSeconds":
      case "leftAtSeconds":
        return this.allowingNoValue(column, this.timesOf(column, values.within(number, -LEAST_EPOCH_MS, LATEST_TIME)));
      case "filters":
        return values.filterReader(column.key === "rating" ? { type: "number" } : this.declared(column), scalars);
      case "attributes": {
        const declared = this.declared(column);
        if (declared) return values.declaredReader(declared, scalars);
        if (this.table.delimiter === null) return values.inferredReader("json", scalars);
        const expected = this.options.expected?.get(column.key);
        if (expected) return this.expecting(column, expected, scalars);
        return values.inferredReader(this.isNumeric(column) ? "number" : "text", scalars);
      }
    }
  }

  private declared({ key }: Column): DeclaredAttribute | undefined {
    return key === undefined ? undefined : this.options.attributes?.[key];
  }

  private expecting({ header }: Column, expected: DeclaredAttribute, read: values.ScalarReaders): CellReader<unknown> {
    const readExpected = values.declaredReader(expected, read);
    const readAsWritten = values.inferredReader("text", read);
    return (cell) => {
      const value = readExpected(cell);
      // A number that could be either of two stays an error.
      if (!(value instanceof Fault) || (expected.type === "number" && looksLikeNumber(String(cell)))) return value;
      this.warn(`In the column ${quote(header)}, ${value.message}. It is kept as written, but queues cannot use it.`);
      return readAsWritten(cell);
    };
  }

  private *cellsOf(columns: readonly Column[]): Iterable<unknown> {
    for (const { place } of columns) for (const { cells } of this.table.rows) yield cells[place];
  }

  private isNumeric(column: Column): boolean {
    if (column.field !== "attributes") return /^(?:ratings?|latencies|\w+Seconds)$/.test(column.field);
    const declared = this.declared(column) ?? this.options.expected?.get(column.key);
    return declared ? declared.type === "number" : values.holdsNumbers(this.cellsOf([column]));
  }

  /** Where nothing shows the mark, `1.234` is a decimal, except in the files that decimal-comma countries save. */
  private usualMark(column: Column, cell: string): DecimalMark | undefined {
    const { delimiter } = this.table;
    const inDoubt =
      cell.includes(",") || delimiter === ";" || (delimiter === "\t" && column.field.startsWith("rating"));
    return inDoubt ? undefined : "point";
  }

  private numbersOf(column: Column): NumberReader {
    const marksInColumn = once(() => marksShownBy(this.cellsOf([column])));
    return numberReader({
      stated: this.options.decimalMark,
      settle: (cell) => {
        const marks = marksInColumn().size > 0 ? marksInColumn() : this.marksInFile();
        if (marks.size === 0) return this.usualMark(column, cell);
        return marks.size === 1 ? [...marks][0] : undefined;
      },
    });
  }

  private allowingNoValue<T>({ header }: Column, read: CellReader<T>): CellReader<T> {
    return (cell) => {
      if (typeof cell !== "string" || !NO_VALUE.test(cell)) return read(cell);
      this.warn(`In the column ${quote(header)}, ${quote(cell)} counts as empty.`);
      return undefined;
    };
  }

  private timesOf({ header }: Column, readNumber: NumberReader): CellReader<number> {
    const inMilliseconds = `The column ${quote(header)} was read as milliseconds since 1970.`;
    return (written) => {
      const cell = typeof written === "string" ? written.replace(/(?<=\d) ?(?:s|secs?|seconds)$/i, "") : written;
      const time =
        typeof cell === "string" && !looksLikeNumber(cell) ? readMoment(cell, this.dateOrder) : readNumber(cell);
      if (time instanceof Fault) return time;
      const hasDate = typeof time === "object" && time.hasDate;
      if (hasDate !== (this.timesAreDates ??= hasDate)) {
        return new Fault(`${quote(cell)} has ${hasDate ? "a" : "no"} date, unlike the first time in the file`);
      }
      if (typeof time === "object") return time.seconds;
      if (time < LEAST_EPOCH_MS) return time;
      this.warn(inMilliseconds);
      return time / 1000;
    };
  }
}
