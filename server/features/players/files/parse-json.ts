import { Fault, quote } from "./fault";

const TOKEN = /\s*("[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"|[{}[\]:,]|[^\s{}[\]:,"]+|")/y;
const SCALAR = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|[{}[\]:,])$/;

/** Finds the slips that people make by hand, for which V8's own message often gives no position. */
function findSlip(text: string): { index: number; cause: string } | undefined {
  let previous = "";
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found; found = TOKEN.exec(text)) {
    const token = found[1]!;
    const index = TOKEN.lastIndex - token.length;
    if (previous === "," && (token === "]" || token === "}")) {
      return { index, cause: `remove the comma before ${token}` };
    }
    if (/^(\/[/*]|#)/.test(token)) return { index, cause: "JSON has no comments; remove this one" };
    if (token === '"') return { index, cause: "a text is not closed on its line" };
    if (!token.startsWith('"') && !SCALAR.test(token)) {
      return { index, cause: `${quote(token)} is neither a number nor a text in double quotes` };
    }
    previous = token;
  }
  return undefined;
}

function describeError(text: string, message: string): { index: number | null; cause: string } {
  const position = / (?:in JSON )?at position (\d+).*/s.exec(message);
  const slip = findSlip(text);
  if (slip && (!position || slip.index <= Number(position[1]) + 1)) return slip;
  if (position) return { index: Number(position[1]), cause: message.slice(0, position.index) };
  if (message.includes("end of JSON")) return { index: text.trimEnd().length, cause: "it ends too early" };
  return { index: null, cause: message.replace(/[\s\p{Cc}]+/gu, " ") };
}

/** The parsed value, or a fault that names the line and the cause. */
export function parseJson(text: string, firstLine = 1): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { index, cause } = describeError(text, (error as Error).message);
    if (index === null) return new Fault(`not valid JSON: ${cause}`);
    const lines = text.slice(0, index).split(/\r\n?|\n/);
    const place = `line ${firstLine + lines.length - 1}, column ${lines.at(-1)!.length + 1}`;
    return new Fault(`not valid JSON at ${place}: ${cause}`);
  }
}

const WORTH_KEEPING = String.raw`-?(?:[\d.]{16}|\d+\.\d*0(?!\d)|[\d.]+[eE])`;
const HAS_NUMBER_WORTH_KEEPING = new RegExp(String.raw`[:,[]\s*${WORTH_KEEPING}`);
const TEXT_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/** No text that a player may have begins so. */
const NUMBER_MARK = "\0#";

/**
 * As `parseJson`, but a number that JavaScript would print differently, or that has 16 digits, comes as a marked text
 * for `markedNumber`. JSON.parse shows a number's source only from Node 21 on.
 */
export function parseJsonMarkingNumbers(text: string, firstLine = 1): unknown {
  const value = parseJson(text, firstLine);
  if (value instanceof Fault || !HAS_NUMBER_WORTH_KEEPING.test(text)) return value;
  const isPlain = (token: string): boolean => String(Number(token)) === token && !/^-?\d{16}/.test(token);
  const mark = JSON.stringify(NUMBER_MARK).slice(0, -1);
  return JSON.parse(
    text.replace(TEXT_OR_NUMBER, (token) => (token[0] === '"' || isPlain(token) ? token : `${mark}${token}"`)),
  );
}

/** The number as it was written, if this value is a marked one. */
export function markedNumber(value: unknown): string | undefined {
  if (typeof value !== "string" || !value.startsWith(NUMBER_MARK)) return undefined;
  const text = value.slice(NUMBER_MARK.length);
  return SCALAR.test(text) && /\d/.test(text) ? text : undefined;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Fault);
}
