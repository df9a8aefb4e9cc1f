import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";

/** Why one cell cannot be read. It is returned, not thrown: a file can have a million, and stack traces are slow. */
export class Fault {
  constructor(readonly message: string) {}
}

const SHOWN_LENGTH = 40;
const SPARE_LINES = 100;

/** A value from a file, made short and safe for a terminal. */
export function quote(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  if (typeof value !== "string") return String(value);
  const shown = value.length > SHOWN_LENGTH ? `${value.slice(0, SHOWN_LENGTH)}…` : value;
  return JSON.stringify(shown).replace(/\p{Cc}/gu, "\uFFFD");
}

export function unreadable(message: string): Refusal {
  return new Refusal("invalid", message);
}

export function checkRowCount(count: number, most: number = LIMITS.simulatedPlayers): void {
  if (count > most) throw new Refusal("too_large", `The file has more than ${most} players. Split it.`);
}

/** Refuses a file with far too many lines before parsing spends memory on each. It allows for empty lines and a title. */
export function checkLineCount(text: string, maxRows: number = LIMITS.simulatedPlayers): void {
  const most = 2 * maxRows + SPARE_LINES;
  const lineEnd = /\r\n?|\n/g;
  for (let lines = 1; lineEnd.test(text); lines++) {
    if (lines > most) throw new Refusal("too_large", `The file has more than ${most} lines. Split it.`);
  }
}

export function checkColumnCount(count: number): void {
  if (count > LIMITS.fileColumns)
    throw new Refusal("too_large", `The file has more than ${LIMITS.fileColumns} columns.`);
}

export function checkSize(bytes: number, most: number = LIMITS.playerFileBytes, what = "The file", advice = ""): void {
  if (bytes <= most) return;
  const limit = most >= 2 ** 20 ? `${most / 2 ** 20} MiB` : `${most / 2 ** 10} KiB`;
  throw new Refusal("too_large", `${what} is larger than the limit of ${limit}.${advice}`);
}
