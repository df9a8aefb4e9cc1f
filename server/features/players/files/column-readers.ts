import { LIMITS } from "@/client/limits";
import { BlockLists } from "./block-lists";
import type { Column } from "./columns";
import { orderShownBy, readMoment } from "./dates";
import { Fault, quote } from "./fault";
import {
  largeAmong,
  looksLikeNumber,
  marksShownBy,
  numberReader,
  type DecimalMark,
  type NumberReader,
} from "./numbers";
import { NO_VALUE } from "./text-guard";
import type { DeclaredAttribute, ReadOptions, Table, Warn } from "./types";
import * as values from "./values";
import type { CellReader } from "./values";
import { endingInZero, tooLongAmong, versionAmong, WrittenNumber } from "./written-numbers";

/** As seconds this would be the year 5138; as milliseconds it is 1973. */
const LEAST_EPOCH_MS = 1e11;
const LATEST_TIME = 1e14;
/** A spreadsheet's date of these decades, saved without its format: days since 1900, with the time as a fraction. */
const COUNT_OF_DAYS = /^[45]\d{4}[.,]\d{5,}$/;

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

  private blockLists: BlockLists | undefined;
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
    this.readText = values.textReader(table.format !== "json");
  }

  get unsettledIds(): string[] {
    return [...(this.blockLists?.unsettledIds ?? [])];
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
        return (this.blockLists ??= new BlockLists(this.knownIds(), this.warn)).reader();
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
        if (column.asText) return this.readText;
        const expected = this.table.format === "json" ? undefined : this.options.expected?.get(column.key);
        return expected ? this.expecting(column, expected, scalars) : this.inferring(column, scalars);
      }
    }
  }

  private knownIds(): Set<string> {
    const ids = new Set(this.options.knownIds);
    for (const cell of this.cellsOf(this.columns.filter(({ field }) => field === "id"))) {
      const id = values.readId(cell);
      if (typeof id === "string") ids.add(id);
    }
    return ids;
  }

  /** A column of no declared type holds numbers, unless that would change what a cell says. */
  private inferring(column: Column & { key: string }, read: values.ScalarReaders): CellReader<unknown> {
    const isJson = this.table.format === "json";
    if (!isJson && !this.isNumeric(column)) return values.inferredReader("text", read);
    const texts: string[] = [];
    for (const cell of this.cellsOf([column])) {
      if (cell instanceof WrittenNumber) texts.push(cell.text);
      else if (typeof cell === "number" || (typeof cell === "string" && !isJson)) texts.push(String(cell));
    }
    const name = quote(column.header);
    const isNumberInQueues = this.options.expected?.get(column.key)?.type === "number";
    const code = isNumberInQueues ? undefined : (tooLongAmong(texts) ?? versionAmong(column.key, texts));
    if (code) {
      this.warn(`The column ${name} is kept as text, since ${quote(code)} would change as a number.`);
      const readText = values.inferredReader("text", read);
      const readJson = values.inferredReader("json", read);
      return isJson ? (cell) => (typeof cell === "string" ? readJson : readText)(cell) : readText;
    }
    const zero = endingInZero(texts);
    // A cell such as 1.500 has a warning of its own.
    if (zero && (isJson || !/^[1-9]\d{0,2}\.\d{3}$/.test(zero))) {
      this.warn(
        `The column ${name} is read as numbers, so ${quote(zero)} is ${Number(zero.replace(",", "."))}. To keep it as written, choose its use: text.${column.key}.`,
      );
    }
    return values.inferredReader(isJson ? "json" : "number", read);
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
    if (column.asText) return false;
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
    const large = once(() => largeAmong(this.cellsOf([column])));
    const warned = new Set<string>();
    const warnOnce = (kind: string, message: string): void => {
      if (!warned.has(kind)) this.warn(`In the column ${quote(column.header)}, ${message}`);
      warned.add(kind);
    };
    return numberReader({
      stated: this.options.decimalMark,
      onRounded: (cell, value) => warnOnce("rounded", `${quote(cell)} is rounded to ${value}.`),
      onSmallerReading: (cell, value, other) => {
        if (warned.has("mark") || column.field.endsWith("Seconds")) return;
        const isRating = column.field.startsWith("rating");
        const isShown = marksInColumn().size > 0;
        const inDoubt = isShown ? isRating && large() : isRating || large() || this.marksInFile().size === 0;
        if (!inDoubt) return;
        const [sign, mark] = cell.includes(",") ? ["comma", "point"] : ["dot", "comma"];
        const beside = large() ? `, beside ${quote(large())}` : "";
        warnOnce(
          "mark",
          `${quote(cell)} is read as ${value}${beside}. If the ${sign} separates thousands, so that it is ${other}, set the decimal mark to ${mark}.`,
        );
      },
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
      if (this.timesAreDates === undefined && COUNT_OF_DAYS.test(String(cell))) {
        this.warn(`The column ${quote(header)} was read as seconds. If ${quote(cell)} is a date, format it as one.`);
      }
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
