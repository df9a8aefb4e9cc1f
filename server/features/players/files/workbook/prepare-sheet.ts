/*
 * read-excel-file gives an empty cell for an error and for a formula that was never calculated, knows nothing of a
 * format such as 00000, and fills the whole rectangle up to the farthest cell. So each sheet is rewritten first: such
 * cells become texts, and the rectangle is measured.
 */

/** Begins the text of a cell that has no usable value. XML has no way to write it, except as the escape below. */
export const NO_RESULT = "\0";
const NO_RESULT_ESCAPED = "_x0000_";

const PREFIX = String.raw`(?:[^\s<>:]*:)?`;
const CELL_OR_ROW = String.raw`${PREFIX}(?:c|row)[\s/>]`;
/** A row's opening tag, or a cell's with all up to its closing tag. */
const ELEMENT = new RegExp(
  String.raw`<(${PREFIX})(c|row)(?=[\s/>])([^<>]*)(>?)([^<]*(?:<(?!/?${CELL_OR_ROW}|/${PREFIX}sheetData)[^<]*)*)`,
  "g",
);
const VALUE = /<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)/;
const FORMULA = /<(?:\w+:)?f[\s/>]/;
const INLINE_TEXT = /<(?:\w+:)?is[\s>]/;
const ADDRESS = /^([A-Z]{1,3})([1-9]\d{0,6})$/;
const LONGEST_PADDING = 64;

function attributesOf(tag: string): Map<string, string> {
  const found = tag.matchAll(/\s([\w:]+)\s*=\s*(?:"([^"]*)"|'([^'"]*)')/g);
  return new Map(Array.from(found, ([, name, double, single]) => [name!, double ?? single!]));
}

export function tagsNamed(name: string, xml: string): Map<string, string>[] {
  return Array.from(xml.matchAll(new RegExp(String.raw`<(?:\w+:)?${name}[\s/>][^<]*`, "g")), ([tag]) =>
    attributesOf(tag),
  );
}

/** For each cell style, the digits that it pads a number to, or 0. With the format 00000, 123 is the code 00123. */
export function paddingsOf(styles: string): number[] {
  const codes = new Map(tagsNamed("numFmt", styles).map((tag) => [tag.get("numFmtId"), tag.get("formatCode")]));
  return tagsNamed("xf", styles.slice(styles.indexOf("cellXfs"))).map((tag) => {
    const code = codes.get(tag.get("numFmtId")) ?? "";
    return code.length <= LONGEST_PADDING && /^00+$/.test(code) ? code.length : 0;
  });
}

/** The text to put in a cell's place, if the library would misread the cell. */
function replacementFor(type: string, content: string, padding: number): string | undefined {
  const value = VALUE.exec(content)?.[1];
  // A formula of the type "str" has been calculated, to an empty text.
  if (value === undefined) return type !== "str" && FORMULA.test(content) ? NO_RESULT_ESCAPED : undefined;
  if (type === "e") return NO_RESULT_ESCAPED + value;
  // The library would take a date with no zone for local time.
  if (type === "d") return value;
  return type === "n" && value.length < padding && /^\d+$/.test(value) ? value.padStart(padding, "0") : undefined;
}

function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);
}

function columnLetters(number: number): string {
  return number === 0
    ? ""
    : columnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26));
}

export interface PreparedSheet {
  xml: string;
  /** The rectangle from A1 that holds every value. */
  rows: number;
  columns: number;
}

export function prepareSheet(written: string, paddings: readonly number[]): PreparedSheet {
  const extent = { rows: 0, columns: 0 };
  let [row, column] = [0, 0];

  function rewrite(_: string, prefix: string, name: string, tag: string, closing: string, content: string): string {
    if (!closing) throw new Error("a tag is not closed");
    const attributes = attributesOf(tag);
    const address = attributes.get("r");
    const end = tag.endsWith("/") ? "/>" : ">";
    if (name === "row") {
      [row, column] = [Number(address ?? row + 1), 0];
      // Without its number, a formatted but empty row far below the table makes the library fill no gap.
      return `<${prefix}row${end}${content}`;
    }
    // An address may be left out, and then means the next cell.
    const place = ADDRESS.exec(address ?? columnLetters(column + 1) + row);
    if (!place) throw new Error("a cell has no valid address");
    [row, column] = [Number(place[2]), columnNumber(place[1]!)];
    if (end === "/>") return content;
    extent.rows = Math.max(extent.rows, row);
    extent.columns = Math.max(extent.columns, column);
    const [type, style] = [attributes.get("t") ?? "n", Number(attributes.get("s") ?? 0)];
    const text = INLINE_TEXT.test(content) ? undefined : replacementFor(type, content, paddings[style] ?? 0);
    const start = `<${prefix}c r="${place[0]}"`;
    if (text !== undefined) return `${start} t="str"><v>${text}</v>`;
    return `${start} t="${type}"${attributes.has("s") ? ` s="${style}"` : ""}>${content}`;
  }

  const xml = written.replace(ELEMENT, rewrite);
  return { xml, ...extent };
}
