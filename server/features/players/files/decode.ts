import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { quote, unreadable } from "./fault";
import type { Warn } from "./types";

const MARKS: [encoding: string, bytes: number[]][] = [
  ["utf-32", [0xff, 0xfe, 0, 0]],
  ["utf-32", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const NOT_TEXT: [kind: string, bytes: number[]][] = [
  ["a workbook or a zip archive", [0x50, 0x4b, 3, 4]],
  ["an .xls workbook, or one with a password", [0xd0, 0xcf, 0x11, 0xe0]],
  ["a gzip archive", [0x1f, 0x8b]],
];

/** The names by which Windows users know code pages that the Encoding Standard lists under others. */
const WINDOWS_NAMES = new Map([
  ["cp874", "windows-874"],
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
]);

const FIX = "Save the file as UTF-8, or set the encoding (such as windows-1252, windows-1251, shift_jis or gbk).";

function findByStart(bytes: Uint8Array, starts: [string, number[]][]): string | undefined {
  return starts.find(([, start]) => start.every((byte, index) => bytes[index] === byte))?.[0];
}

/** Player files begin with ASCII, which UTF-16 writes with a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return "utf-16le";
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return "utf-16be";
  return undefined;
}

function decoderFor(encoding: string, fatal: boolean): TextDecoder {
  try {
    return new TextDecoder(WINDOWS_NAMES.get(encoding.toLowerCase()) ?? encoding, { fatal });
  } catch {
    throw unreadable(`The encoding ${quote(encoding)} is not supported. ${FIX}`);
  }
}

/** Streaming avoids a shortcut in some versions of Node that reads windows-1252 as Latin-1, and so loses € and ’. */
function decodeWith(decoder: TextDecoder, bytes: Uint8Array): string {
  return decoder.decode(bytes, { stream: decoder.encoding === "windows-1252" });
}

/** The line of the first match, and the text around it. */
function locate(text: string, pattern: RegExp): { line: number; sample: string } {
  const index = Math.max(0, text.search(pattern));
  const lines = text.slice(0, index).split(/\r\n?|\n/);
  const before = /[^,;\t"]*$/.exec(lines.at(-1)!.slice(-15))![0];
  const after = /^[^,;\t"\r\n]*/.exec(text.slice(index, index + 20))![0];
  return { line: lines.length, sample: quote(before + after) };
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = decoderFor(encoding, true);
  try {
    return decodeWith(decoder, bytes);
  } catch {
    const { line, sample } = locate(decodeWith(decoderFor(encoding, false), bytes), /\uFFFD/);
    throw unreadable(`Line ${line} is not valid ${decoder.encoding.toUpperCase()} at ${sample}. ${FIX}`);
  }
}

/** Western text has its accents one or two at a time. Other code pages, and damaged UTF-8, do not look like that. */
function decodeWestern(bytes: Uint8Array, warn: Warn): string {
  const text = decodeAs("windows-1252", bytes);
  const partlyUtf8 = /[^\p{ASCII}\uFFFD]/u.test(decodeWith(decoderFor("utf-8", false), bytes));
  if (partlyUtf8 || /\P{ASCII}{3}/u.test(text)) return decodeAs("utf-8", bytes);
  const { line, sample } = locate(text, /\P{ASCII}/u);
  warn(
    `The file is not UTF-8, so it was read as windows-1252: line ${line} has ${sample}. If that is wrong, set the encoding.`,
  );
  return text;
}

/** Blanks a Markdown code fence around the whole text, keeping the line numbers. */
function withoutFence(text: string): string {
  if (!text.trimStart().startsWith("```")) return text;
  const open = text.replace(/```.*/, "").trimEnd();
  return open.endsWith("```") ? open.slice(0, -3) : open;
}

/** A file's text, whichever way it was saved. */
export function decodeText(bytes: Uint8Array, encoding: string | undefined, warn: Warn): string {
  const kind = findByStart(bytes, NOT_TEXT);
  if (kind) throw unreadable(`The file is ${kind}, not text. Save or unpack it as CSV or JSON.`);
  const known = findByStart(bytes, MARKS) ?? encoding ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? "utf-8" : undefined);
  const text = withoutFence(known ? decodeAs(known, bytes) : decodeWestern(bytes, warn));
  if (!/\S/.test(text)) throw unreadable("The file is empty.");
  return text;
}
