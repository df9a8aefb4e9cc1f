import { Fault, quote } from "./fault";
import { keepsDigits, WrittenNumber } from "./written-numbers";

export type DecimalMark = "point" | "comma";
export type NumberReader = (cell: unknown) => number | Fault;

const WHOLE = /^-?\d+$/;
const WITH_POINT =
  /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|(?=\.\d))(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+|(?=,\d))(?:,\d+)?(?:e[+-]?\d+)?$/i;

/** Undoes full-width digits, no-break spaces, and typographic minus signs and apostrophes. */
function tidy(cell: string): string {
  return /^[\d.,]*$/.test(cell) ? cell : cell.normalize("NFKC").trim().replace("−", "-").replaceAll("’", "'");
}

/** The cell's value under each decimal mark, or NaN where that mark does not fit. */
function readings(cell: string): Record<DecimalMark, number> {
  const text = tidy(cell);
  return {
    point: WITH_POINT.test(text) ? Number(text.replace(/[, ']/g, "")) : NaN,
    comma: WITH_COMMA.test(text) ? Number(text.replace(/[. ']/g, "").replace(",", ".")) : NaN,
  };
}

export function looksLikeNumber(cell: string): boolean {
  if (WHOLE.test(cell)) return true;
  const { point, comma } = readings(cell);
  return Number.isFinite(point) || Number.isFinite(comma);
}

/** The decimal marks that some cell can only be read with: `12,5` shows a comma, and `1,234` shows nothing. */
export function marksShownBy(cells: Iterable<unknown>): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    if (typeof cell !== "string" || WHOLE.test(cell)) continue;
    const { point, comma } = readings(cell);
    if (Number.isNaN(point) !== Number.isNaN(comma)) marks.add(Number.isNaN(point) ? "comma" : "point");
  }
  return marks;
}

/** The first cell of three digits or more that can be read in only one way, such as `980`. */
export function largeAmong(cells: Iterable<unknown>): string | undefined {
  for (const cell of cells) {
    if (/^[1-9]\d{2,}(?:[.,]\d\d?)?$/.test(typeof cell === "object" ? "" : String(cell))) return String(cell);
  }
  return undefined;
}

export interface NumberStyle {
  /** The mark that the person named. Every cell must then fit it. */
  stated: DecimalMark | undefined;
  /** The mark to take for a cell that fits both, if anything in the file tells. */
  settle(cell: string): DecimalMark | undefined;
  /** Hears of a cell such as `1.500` that was read as 1.5, and could also be 1500. */
  onSmallerReading(cell: string, value: number, other: number): void;
  /** Hears of a fraction with more digits than a number holds. */
  onRounded(cell: string, value: number): void;
}

function readText(cell: string, style: NumberStyle): number | Fault {
  const read = readings(cell);
  const fitting = (["point", "comma"] as const).filter((mark) => Number.isFinite(read[mark]));
  if (fitting.length === 0) return new Fault(`${quote(cell)} is not a number`);
  if (style.stated) {
    const fits = fitting.includes(style.stated);
    return fits ? read[style.stated] : new Fault(`${quote(cell)} is not a number with a decimal ${style.stated}`);
  }
  const mark = fitting.length === 1 || read.point === read.comma ? fitting[0] : style.settle(cell);
  if (mark) {
    const other = read[mark === "point" ? "comma" : "point"];
    if (Math.abs(other) > Math.abs(read[mark])) style.onSmallerReading(cell, read[mark], other);
    return read[mark];
  }
  return new Fault(
    `${quote(cell)} is ${read.point} with a decimal point and ${read.comma} with a decimal comma; set the decimal mark to point or comma`,
  );
}

function withAllDigits(cell: string, value: number | Fault, style: NumberStyle): number | Fault {
  if (value instanceof Fault) return value;
  if (!Number.isFinite(value)) return new Fault(`${quote(cell)} is too large for a number`);
  if (keepsDigits(tidy(cell), value)) return value;
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    return new Fault(`${quote(cell)} has more digits than a number can keep; take the column for a text`);
  }
  style.onRounded(cell, value);
  return value;
}

export function numberReader(style: NumberStyle): NumberReader {
  return (cell) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    if (cell instanceof WrittenNumber) return withAllDigits(cell.text, Number(cell.text), style);
    if (typeof cell !== "string") return new Fault(`${quote(cell)} is not a number`);
    if (cell.length < 16 && WHOLE.test(cell)) return Number(cell);
    return withAllDigits(cell, readText(cell, style), style);
  };
}
