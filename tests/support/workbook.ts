import { strToU8, zipSync } from "fflate";

/** A text, a number, a boolean, nothing, or a cell's attributes and content as XML. */
type Cell = string | number | boolean | null | { attributes?: string; xml: string };

interface WorkbookOptions {
  hidden?: string[];
  date1904?: boolean;
  /** Parts to add or replace, by path. */
  parts?: Record<string, string>;
}

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const FORMATS = ["General", "yyyy\\-mm\\-dd\\ hh:mm:ss", "[$-F400]h:mm:ss\\ AM/PM", "00000", "0&quot; ms&quot;"];

/** A number in one of `FORMATS`. */
export function formatted(format: "date" | "time" | "padded" | "unit", value: number): Cell {
  return { attributes: `s="${["date", "time", "padded", "unit"].indexOf(format) + 1}"`, xml: `<v>${value}</v>` };
}

/** An .xlsx file with these sheets, whose texts are shared as Excel shares them. */
export function workbookOf(sheets: Record<string, Cell[][]>, options: WorkbookOptions = {}): Buffer {
  const texts: string[] = [];
  function cellXml(cell: Cell, address: string): string {
    if (cell === null) return `<c r="${address}" s="0"/>`;
    if (typeof cell === "object") return `<c r="${address}" ${cell.attributes ?? ""}>${cell.xml}</c>`;
    if (typeof cell === "string") return `<c r="${address}" t="s"><v>${texts.push(cell) - 1}</v></c>`;
    return `<c r="${address}" s="0" t="${typeof cell === "number" ? "n" : "b"}"><v>${Number(cell)}</v></c>`;
  }
  const rowXml = (cells: Cell[], row: number): string =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellXml(cell, String.fromCharCode(65 + at) + (row + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const eachSheet = (xml: (name: string, number: number) => string): string =>
    names.map((name, place) => xml(name, place + 1)).join("");
  const state = (name: string): string => (options.hidden?.includes(name) ? "hidden" : "visible");
  const parts = {
    ...Object.fromEntries(
      names.map((name, place) => [
        `xl/worksheets/sheet${place + 1}.xml`,
        `<worksheet ${MAIN}><sheetData>${sheets[name]!.map(rowXml).join("")}</sheetData></worksheet>`,
      ]),
    ),
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATION}"><workbookPr date1904="${options.date1904 ?? false}"/><sheets>${eachSheet(
      (name, number) => `<sheet name="${name}" sheetId="${number}" state="${state(name)}" r:id="r${number}"/>`,
    )}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${eachSheet(
      (_, number) =>
        `<Relationship Id="r${number}" Type="${RELATION}/worksheet" Target="worksheets/sheet${number}.xml"/>`,
    )}</Relationships>`,
    "xl/sharedStrings.xml": `<sst ${MAIN}>${texts.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet ${MAIN}><numFmts>${FORMATS.map(
      (code, place) => `<numFmt numFmtId="${164 + place}" formatCode="${code}"/>`,
    ).join(
      "",
    )}</numFmts><cellXfs>${FORMATS.map((_, place) => `<xf numFmtId="${164 + place}"/>`).join("")}</cellXfs></styleSheet>`,
    ...options.parts,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))));
}
